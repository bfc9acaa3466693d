package io.startrail.cache;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.DiskUsage;
import io.startrail.cache.index.Inventory;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.FileSizes;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import io.startrail.dag.ImpliedBlocks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** What the operator is shown of a cache. */
final class Reports {
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final Store store;
  private final Peers peers;
  private final OpenWants wants;
  private final DiskUsage usage;
  private final DemandWindow window;
  private final Pins pins;
  private final Inventory inventory;
  private final FileSizes sizes;
  private final Journal journal;
  private final Predicate<PeerId> isReader;

  Reports(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      Store store,
      Peers peers,
      OpenWants wants,
      DiskUsage usage,
      DemandWindow window,
      Pins pins,
      Inventory inventory,
      FileSizes sizes,
      Journal journal,
      Predicate<PeerId> isReader) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.store = store;
    this.peers = peers;
    this.wants = wants;
    this.usage = usage;
    this.window = window;
    this.pins = pins;
    this.inventory = inventory;
    this.sizes = sizes;
    this.journal = journal;
    this.isReader = isReader;
  }

  void snapshot(int limit, Consumer<Snapshot> done) {
    long now = loop.now();
    List<Snapshot.HotBlock> hottest =
        inventory.hottestBlocks(limit, now).stream()
            .map(
                held ->
                    new Snapshot.HotBlock(
                        held.key(),
                        held.size(),
                        window.demand(held.key(), now),
                        pins.isPinned(held),
                        held.timesServed()))
            .toList();
    sizes.measure(
        inventory.hottestFiles(limit, now),
        files -> done.accept(new Snapshot(files, hottest, journal.recent())));
  }

  /** Finds out how much of each version is still on disk. */
  void measure(List<VersionReport> versions, Consumer<List<VersionReport>> done) {
    List<CachedFile> unmeasured =
        versions.stream()
            .map(version -> new CachedFile(version.root(), null, 0, 0, 0, 0, false, 0, 0, 0))
            .toList();
    sizes.measure(
        unmeasured,
        files ->
            done.accept(
                IntStream.range(0, files.size())
                    .mapToObj(i -> measured(versions.get(i), files.get(i)))
                    .toList()));
  }

  private VersionReport measured(VersionReport version, CachedFile file) {
    Multihash root = version.root().multihash();
    if (store.find(root) == null && ImpliedBlocks.bytesOf(root) == null) {
      return version.measured(version.size(), VersionReport.Held.NONE);
    }
    if (file.shareHeld() >= 1) {
      long size = version.path().isEmpty() ? file.size() : version.size();
      return version.measured(size, VersionReport.Held.WHOLE);
    }
    // What is missing may lie outside the version's path.
    return file.heldBlocks() == 0 || !version.path().isEmpty()
        ? version
        : version.measured(version.size(), VersionReport.Held.PART);
  }

  List<PeerReport> peers() {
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

  void publishGauges(int queuedProvides, int uploadPins) {
    stats.set(Gauge.CACHE_BLOCKS, usage.blocks());
    stats.set(Gauge.CACHE_BYTES, usage.contentBytes());
    stats.set(Gauge.PINNED_BLOCKS, pins.blocks());
    stats.set(Gauge.PINNED_BYTES, pins.bytes());
    stats.set(Gauge.UPLOAD_PINS, uploadPins);
    stats.set(Gauge.UPLOAD_DISK_BYTES, pins.pinnedFor(PinReason.UPLOAD).diskBytes());
    stats.set(Gauge.STORAGE_MAX_BYTES, settings.get(Options.STORAGE_MAX));
    stats.set(Gauge.PIN_WATERMARK_BYTES, pins.watermark().bytes());
    stats.set(Gauge.QUEUED_PROVIDES, queuedProvides);
    stats.set(Gauge.WAITING_WANTS, wants.size());
  }
}
