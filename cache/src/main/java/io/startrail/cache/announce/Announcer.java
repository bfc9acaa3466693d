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
import io.startrail.cache.store.StateFiles;
import java.time.InstantSource;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Keeps provider records for the cache's blocks on the public DHT and on the LAN's. In each, a key
 * counts as announced when most of its closest live servers have taken its record.
 *
 * <p>A key can go out in two ways. One that is in demand goes at once through the {@link
 * ProvideQueue}, at the cost of a DHT walk of its own. All others, renewals included, wait for the
 * {@link ProvideSweep}, which needs only one walk for many neighbouring keys.
 */
public final class Announcer {
  private final Loop loop;
  private final DhtAnnouncer wide;
  private final DhtAnnouncer lan;
  private final List<DhtAnnouncer> both;
  private final IndexScan scan;
  private final GatewayNews gatewayNews;

  /** The sweep waits until {@code indexed} says that the blocks on disk may be announced. */
  public Announcer(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      BlockIndex index,
      DemandWindow window,
      StateFiles files,
      BooleanSupplier indexed,
      InstantSource clock) {
    this.loop = loop;
    wide = new DhtAnnouncer(loop, host, settings, denylist, stats, index, window, Dht.PUBLIC);
    lan = new DhtAnnouncer(loop, host, settings, denylist, stats, index, window, Dht.LAN);
    both = List.of(wide, lan);
    gatewayNews = new GatewayNews(host);
    ScheduleFile file = new ScheduleFile(host, index, wide, lan, files, clock);
    scan = new IndexScan(loop, index, file, both, indexed);
  }

  /** For a block in demand: queues it, or moves it up, if its record is missing or old. */
  public void offer(HeldBlock held) {
    wide.offer(held);
    // This runs for every request, and most nodes have no LAN peers. If some come, a sweep follows.
    if (lan.isUp()) {
      lan.offer(held);
    }
  }

  /**
   * Announces a key before all others, even one that is not held, unless its record is fresh. That
   * goes on for as long as this is called at every tick.
   */
  public void announceNow(Multihash root) {
    if (gatewayNews.takeFor(root)) {
      both.forEach(dht -> dht.schedule.distrust(root));
    }
    both.forEach(dht -> dht.announceNow(root));
  }

  /** As {@link #announceNow}, and to more of the public servers than the closest. */
  public void announceWidely(Multihash root) {
    wide.extraCopies.include(root);
    announceNow(root);
  }

  /** For a root that a lookup did not find, however fresh its record seems. */
  public void announceAgain(Dht dht, Multihash root) {
    in(dht).schedule.distrust(root);
    in(dht).announceNow(root);
  }

  /**
   * Gives a new block no record for now, as readers get it from whoever has its root. It is
   * announced once it is popular, or has been held for a whole cycle and has been served.
   */
  public void defer(HeldBlock held) {
    both.forEach(dht -> dht.schedule.defer(held));
  }

  /** Has the next sweep announce the block if it has no record, even if it was deferred. */
  public void include(HeldBlock held) {
    both.forEach(dht -> dht.include(held));
  }

  /** A number that grows whenever the key has been announced anew, and 0 while it is due. */
  public int stampOf(Dht dht, Multihash key) {
    Schedule schedule = in(dht).schedule;
    return schedule.isDueLater(key) ? schedule.due(key) : 0;
  }

  /** Whether the public DHT, as this node has seen it, consists of peers on local addresses. */
  public boolean isCutOff() {
    return wide.hasLocalRecords();
  }

  /** The keys that wait to be announced. Those of a LAN without servers do not count. */
  public int queued() {
    return wide.queued() + (lan.isUp() ? lan.queued() : 0);
  }

  public void tick() {
    loop.forEach(both, DhtAnnouncer::tick);
    gatewayNews.tick(wide::isRoot);
    scan.tick();
  }

  public void flush() {
    loop.forEach(both, DhtAnnouncer::flush);
  }

  /** Saves the due times, so that a restart goes on from here. */
  public void finish() {
    scan.save();
  }

  private DhtAnnouncer in(Dht dht) {
    return dht == Dht.PUBLIC ? wide : lan;
  }
}
