package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;

/**
 * Announces in one of the two DHTs, with a schedule, a queue and a sweep of its own. The {@link
 * IndexScan} fills the sweep's batch by {@link #openBatch}, {@link #gather} and {@link
 * #closeBatch}.
 */
final class DhtAnnouncer {
  final Schedule schedule;
  final ExtraCopies extraCopies;

  private final Loop loop;
  private final DemandWindow window;
  private final ProvisionalRecords provisional = new ProvisionalRecords();
  private final DhtWalks walks;
  private final ProvideQueue queue;
  private final ProvideSweep sweep;

  /** Whether the next scan is likely to find keys, and so should come soon. */
  private boolean keysAreDue;

  /**
   * Records went to too few servers, or only to local ones, and more servers have appeared since.
   * The next scan must mark those records to be announced again.
   */
  private boolean outgrown;

  /** The scan that is under way is marking every record to be announced again. */
  private boolean marking;

  DhtAnnouncer(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      BlockIndex index,
      DemandWindow window,
      Dht dht) {
    this.loop = loop;
    this.window = window;
    schedule = new Schedule(loop, index, dht);
    ServerMap map = new ServerMap(loop);
    walks = new DhtWalks(loop, host, stats, dht, map, provisional, this::onOutgrown);
    ProvideOutcomes outcomes = new ProvideOutcomes(stats, dht, provisional, walks);
    extraCopies = new ExtraCopies(loop, host, denylist, dht, walks);
    queue =
        new ProvideQueue(
            loop, host, denylist, stats, index, dht, schedule, walks, outcomes, extraCopies);
    sweep =
        new ProvideSweep(
            loop, host, settings, denylist, index, dht, schedule, map, walks, outcomes, queue);
  }

  void offer(HeldBlock held) {
    long now = loop.now();
    if (schedule.isDeferred(held) ? window.isPopular(held.key(), now) : schedule.isDue(held)) {
      queue.add(held.key(), window.demand(held.key(), now));
    }
  }

  void announceNow(Multihash root) {
    queue.noteRoot(root);
    if (!schedule.isDueLater(root)) {
      queue.add(root, ProvideQueue.ROOT);
    }
  }

  void include(HeldBlock held) {
    keysAreDue |= schedule.include(held);
  }

  boolean isRoot(Multihash key) {
    return queue.isRoot(key);
  }

  boolean isUp() {
    return walks.isUp();
  }

  boolean hasLocalRecords() {
    return provisional.areLocal();
  }

  boolean hasProvisionalRecords() {
    return provisional.exist() || outgrown || marking;
  }

  int queued() {
    return queue.size() + sweep.size();
  }

  void tick() {
    walks.tick();
    queue.tick();
    // A sweep drops its batch when the DHT is down.
    keysAreDue |= !walks.isUp();
  }

  void flush() {
    queue.flush();
    extraCopies.flush();
    sweep.flush();
  }

  boolean isReadyForBatch() {
    return walks.isUp() && sweep.size() == 0;
  }

  boolean expectsDueKeys() {
    return keysAreDue || outgrown || sweep.isRetryDue();
  }

  void openBatch() {
    keysAreDue = false;
    marking = outgrown;
    outgrown = false;
    sweep.open();
  }

  void gather(HeldBlock held) {
    schedule.adoptEarlyRecord(held);
    if (marking && !queue.isRoot(held.key())) {
      schedule.distrust(held.key());
    }
    if (held.ready() && schedule.isDue(held)) {
      // If the batch is full, the key must be found again by the next scan.
      keysAreDue = true;
      sweep.add(held);
    }
  }

  void closeBatch() {
    marking = false;
    sweep.begin();
  }

  private void onOutgrown() {
    outgrown = true;
    queue.roots().forEach(schedule::distrust);
  }
}
