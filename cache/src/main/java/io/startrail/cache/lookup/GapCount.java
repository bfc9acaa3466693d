package io.startrail.cache.lookup;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.Decision;
import io.startrail.cache.store.FileSizes;
import io.startrail.cache.store.Journal;
import io.startrail.dag.Link;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sorts the blocks that a file lacks into those that are denied and the rest. */
final class GapCount implements FileSizes.Missing {
  /** Each makes the search of the audit log slower, and a file's blocks mostly go together. */
  private static final int MOST_SOUGHT = 4;

  private final Cid root;
  private final Predicate<Placement> isDenied;
  private final Set<Multihash> sought = new HashSet<>();
  private int missing;
  private int denied;

  GapCount(Cid root, Predicate<Placement> isDenied) {
    this.root = root;
    this.isDenied = isDenied;
  }

  @Override
  public void onMissing(Cid parent, Link link) {
    missing++;
    if (isDenied.test(new Placement(root, link.cid(), parent.multihash(), link.name(), 0))) {
      denied++;
    } else if (sought.size() < MOST_SOUGHT) {
      sought.add(link.cid().multihash());
    }
  }

  /** Finds out when the missing blocks went, if they were ever held. May call back at once. */
  void finish(Journal journal, Consumer<BlockReport.Gaps> done) {
    Consumer<@Nullable Decision> report =
        last ->
            done.accept(
                new BlockReport.Gaps(
                    missing, denied, last != null && last.isRemoval() ? last : null));
    if (sought.isEmpty()) {
      report.accept(null);
    } else {
      journal.findLastChange(Set.copyOf(sought), report);
    }
  }
}
