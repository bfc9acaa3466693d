package io.startrail.cache.lookup;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.LastAttempt;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Inventory;
import io.startrail.cache.index.RecentReaders;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Findings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.FileSizes;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers what each part of the cache knows of one block. On the loop's thread. */
public final class BlockReports {
  private final Instant started = Instant.now();
  private final Loop loop;
  private final Store store;
  private final Admission admission;
  private final Downloads downloads;
  private final DemandWindow window;
  private final Pins pins;
  private final Inventory inventory;
  private final RecentReaders readers;
  private final FileSizes sizes;
  private final Journal journal;
  private final Owners owners;

  public BlockReports(
      Loop loop,
      Store store,
      Admission admission,
      Downloads downloads,
      DemandWindow window,
      Pins pins,
      Inventory inventory,
      RecentReaders readers,
      FileSizes sizes,
      Journal journal,
      Owners owners) {
    this.loop = loop;
    this.store = store;
    this.admission = admission;
    this.downloads = downloads;
    this.window = window;
    this.pins = pins;
    this.inventory = inventory;
    this.readers = readers;
    this.sizes = sizes;
    this.journal = journal;
    this.owners = owners;
  }

  /** The root is that of the path which led to the block. May call back at once. */
  void describe(Cid cid, Cid root, Consumer<BlockReport> done) {
    GapCount count = new GapCount(root, at -> store.denies(at) || owners.leaveOut(at.key()));
    measure(
        cid,
        count,
        file ->
            count.finish(
                journal,
                gaps ->
                    journal.findLastChange(
                        Set.of(cid.multihash()),
                        change -> done.accept(report(cid, root, file, gaps, change)))));
  }

  private void measure(Cid cid, GapCount count, Consumer<@Nullable CachedFile> done) {
    CachedFile file = inventory.fileOf(cid.multihash(), loop.now());
    if (file == null) {
      done.accept(null);
      return;
    }
    // A block that nobody has named passes for a raw one, whose links would not be followed.
    boolean isUnnamed = file.root().equals(Cid.v1(Cid.RAW, cid.multihash()));
    sizes.measureAnew(isUnnamed ? file.withRoot(cid) : file, count, done);
  }

  private BlockReport report(
      Cid cid,
      Cid root,
      @Nullable CachedFile file,
      BlockReport.Gaps gaps,
      @Nullable Decision change) {
    CachedFile known = file == null && change != null ? change.file() : file;
    Multihash key = cid.multihash();
    return new BlockReport(
        cid,
        findings(cid, file, change),
        change,
        gaps,
        owners.of(key, rootsAbove(key, root, change)),
        change != null && !change.isRemoval() && change.time().isAfter(started),
        readers.of(known == null ? key : known.root().multihash(), loop.now()));
  }

  private Findings findings(Cid cid, @Nullable CachedFile file, @Nullable Decision change) {
    long now = loop.now();
    Multihash key = cid.multihash();
    boolean held = store.find(key) != null;
    String rule = store.deniedBy(cid);
    LastAttempt last = admission.lastAttempt(key);
    long backoffLeft = last == null ? 0 : last.since() + last.period() - now;
    return new Findings(
        held,
        held && !store.serves(key),
        pins.isPinnedFor(key, PinReason.UPLOAD),
        downloads.isFetching(key),
        file,
        window.demand(key, now),
        rule == null && !held && owners.leaveOut(key) ? "a rule for its path in a site" : rule,
        last == null ? null : last.outcome(),
        backoffLeft > 0 ? Instant.now().plusNanos(backoffLeft) : null,
        journal.recent().stream()
            .filter(each -> each.key().equals(key))
            .findFirst()
            .orElse(change));
  }

  private Set<Multihash> rootsAbove(Multihash key, Cid root, @Nullable Decision change) {
    Set<Multihash> roots = new HashSet<>(List.of(key, root.multihash()));
    HeldBlock held = store.find(key);
    if (held != null) {
      held.catalogueEntries().forEach(entry -> roots.add(entry.root().multihash()));
    }
    if (change != null && change.root() != null) {
      roots.add(change.root().multihash());
    }
    return roots;
  }
}
