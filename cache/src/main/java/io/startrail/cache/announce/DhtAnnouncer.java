package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;

/** Announces in one DHT. The other has a schedule, a queue and a sweep of its own. */
final class DhtAnnouncer {
  final Schedule schedule;
  final Spread spread;

  private final Loop loop;
  private final Space space;
  private final Holders holders = new Holders();
  private final Walks walks;
  private final ProvideQueue queue;
  private final Sweep sweep;
  private boolean keysAreDue;

  /** Every record is to be made again, and no scan has begun to mark them. */
  private boolean outgrown;

  /** The scan that is under way marks them. */
  private boolean marking;

  DhtAnnouncer(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Space space,
      Dht dht) {
    this.loop = loop;
    this.space = space;
    schedule = new Schedule(loop, space, dht);
    ServerMap map = new ServerMap(loop);
    walks = new Walks(loop, host, stats, dht, map, holders, this::onOutgrown);
    Outcomes outcomes = new Outcomes(stats, dht, holders, walks);
    spread = new Spread(loop, host, denylist, dht, walks);
    queue =
        new ProvideQueue(
            loop, host, denylist, stats, space, dht, schedule, walks, outcomes, spread);
    sweep =
        new Sweep(
            loop, host, settings, denylist, space, dht, schedule, map, walks, outcomes, queue);
  }

  void offer(Held held) {
    long now = loop.now();
    if (schedule.isDeferred(held) ? space.isPopular(held.key(), now) : schedule.isDue(held)) {
      queue.add(held.key(), space.demand(held.key(), now));
    }
  }

  void announceNow(Multihash root) {
    queue.noteRoot(root);
    if (!schedule.isDueLater(root)) {
      queue.add(root, ProvideQueue.ROOT);
    }
  }

  void include(Held held) {
    keysAreDue |= schedule.include(held);
  }

  boolean isUp() {
    return walks.isUp();
  }

  boolean hasLocalRecords() {
    return holders.areLocal();
  }

  boolean hasProvisionalRecords() {
    return holders.areProvisional() || outgrown || marking;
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
    spread.flush();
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

  void gather(Held held) {
    schedule.adoptEarlyRecord(held);
    if (marking && !queue.isRoot(held.key())) {
      schedule.distrust(held.key());
    }
    if (held.ready() && schedule.isDue(held)) {
      // It may not fit the batch.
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
