package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Rest;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Resources;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Journal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What the operator is shown of a cache. */
final class Reports {
  private final Context context;
  private final Resources resources;
  private final Space space;
  private final Journal journal;
  private final Downloads downloads;

  Reports(Resources resources, Space space, Journal journal, Downloads downloads) {
    this.context = resources.context();
    this.resources = resources;
    this.space = space;
    this.journal = journal;
    this.downloads = downloads;
  }

  Snapshot snapshot(int limit) {
    long now = context.now();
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
    long now = context.now();
    Multihash key = cid.multihash();
    Rest rest = resources.admission().lastRest(key);
    long restLeft = rest == null ? 0 : rest.since() + rest.period() - now;
    return new Findings(
        resources.store().find(key) != null,
        downloads.isFetching(key),
        space.fileOf(key, now),
        space.demand(key, now),
        resources.store().deniedBy(cid),
        rest == null ? null : rest.outcome(),
        restLeft > 0 ? Instant.now().plusNanos(restLeft) : null,
        journal.recent().stream().filter(each -> each.key().equals(key)).findFirst().orElse(null));
  }

  List<PeerReport> peers(Predicate<PeerId> isReader) {
    List<PeerReport> reports = new ArrayList<>();
    for (PeerId id : context.host.connectedPeers()) {
      Peer peer = resources.peers().of(id);
      reports.add(
          new PeerReport(
              id,
              peer.isCache(),
              isReader.test(id),
              peer.isMeasured() ? Duration.ofNanos(peer.roundTrip()) : null,
              resources.wants().countOf(id)));
    }
    return reports;
  }

  void publishGauges(int queuedProvides) {
    Stats stats = context.stats;
    stats.set(Gauge.CACHE_BLOCKS, space.blocks());
    stats.set(Gauge.CACHE_BYTES, space.bytes());
    stats.set(Gauge.PINNED_BLOCKS, space.pinnedBlocks());
    stats.set(Gauge.PINNED_BYTES, space.pinnedBytes());
    stats.set(Gauge.STORAGE_MAX_BYTES, context.get(Options.STORAGE_MAX));
    stats.set(Gauge.PIN_WATERMARK_BYTES, space.watermarkBytes());
    stats.set(Gauge.QUEUED_PROVIDES, queuedProvides);
    stats.set(Gauge.WAITING_WANTS, resources.wants().size());
  }
}
