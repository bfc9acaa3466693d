package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.LastAttempt;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What the operator is shown of a cache. */
final class Reports {
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final Store store;
  private final Admission admission;
  private final Peers peers;
  private final OpenWants wants;
  private final Space space;
  private final Journal journal;
  private final Downloads downloads;

  Reports(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      Store store,
      Admission admission,
      Peers peers,
      OpenWants wants,
      Space space,
      Journal journal,
      Downloads downloads) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.store = store;
    this.admission = admission;
    this.peers = peers;
    this.wants = wants;
    this.space = space;
    this.journal = journal;
    this.downloads = downloads;
  }

  Snapshot snapshot(int limit) {
    long now = loop.now();
    List<Snapshot.HotBlock> hottest =
        space.hottest(limit, now).stream()
            .map(
                held ->
                    new Snapshot.HotBlock(
                        held.key(),
                        held.size(),
                        space.demand(held.key(), now),
                        held.pinned(),
                        held.timesServed()))
            .toList();
    return new Snapshot(space.hottestFiles(limit, now), hottest, journal.recent());
  }

  Findings findings(Cid cid) {
    long now = loop.now();
    Multihash key = cid.multihash();
    LastAttempt last = admission.lastAttempt(key);
    long backoffLeft = last == null ? 0 : last.since() + last.period() - now;
    return new Findings(
        store.find(key) != null,
        downloads.isFetching(key),
        space.fileOf(key, now),
        space.demand(key, now),
        store.deniedBy(cid),
        last == null ? null : last.outcome(),
        backoffLeft > 0 ? Instant.now().plusNanos(backoffLeft) : null,
        journal.recent().stream().filter(each -> each.key().equals(key)).findFirst().orElse(null));
  }

  List<PeerReport> peers(Predicate<PeerId> isReader) {
    List<PeerReport> reports = new ArrayList<>();
    for (PeerId id : host.connectedPeers()) {
      Peer peer = peers.of(id);
      reports.add(
          new PeerReport(
              id,
              peer.isCache(),
              isReader.test(id),
              peer.isMeasured() ? Duration.ofNanos(peer.roundTrip()) : null,
              wants.countOf(id)));
    }
    return reports;
  }

  void publishGauges(int queuedProvides) {
    stats.set(Gauge.CACHE_BLOCKS, space.blocks());
    stats.set(Gauge.CACHE_BYTES, space.bytes());
    stats.set(Gauge.PINNED_BLOCKS, space.pinnedBlocks());
    stats.set(Gauge.PINNED_BYTES, space.pinnedBytes());
    stats.set(Gauge.STORAGE_MAX_BYTES, settings.get(Options.STORAGE_MAX));
    stats.set(Gauge.PIN_WATERMARK_BYTES, space.watermarkBytes());
    stats.set(Gauge.QUEUED_PROVIDES, queuedProvides);
    stats.set(Gauge.WAITING_WANTS, wants.size());
  }
}
