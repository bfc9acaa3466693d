package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.space.Held;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One root of a site, and the walks that bring it in: what is on disk, then its structure, then its
 * data. It walks again when blocks were missing, or its room or its siblings have changed.
 */
final class Version {
  private static final int PATIENCE = 64;
  private static final long BETWEEN_WALKS = Duration.ofSeconds(1).toNanos();
  private static final long BEFORE_NEXT_STAGE = Duration.ofMillis(10).toNanos();

  /** Room for directories whose size is not known yet. */
  private static final long SURVEY_BYTES = 4 << 20;

  private static final String RAISE_BLOCKS = ": raise BlocksMax or Limits.Memory";

  private enum Stage {
    ON_DISK,
    STRUCTURE,
    DATA
  }

  private final Holding holding;
  private final Services services;
  private final Target target;
  private final Backoff retries = new Backoff(Duration.ofMinutes(1));
  private Stage stage = Stage.ON_DISK;
  private @Nullable Walk walk;
  private @Nullable Walk last;
  private @Nullable Assignment assignmentWalked;
  private long allowanceWalked;
  private long blockLimitWalked;

  /** An allowance that the site's links said would do, and that did not. */
  private long tooSmall = -1;

  private boolean walkDue = true;
  private long restUntil;
  private boolean ready;

  Version(Holding holding, Target target) {
    this.holding = holding;
    this.services = holding.services();
    this.target = target;
  }

  Target target() {
    return target;
  }

  boolean contains(Multihash key) {
    return (last != null && last.seen().contains(key))
        || (walk != null && walk.seen().contains(key));
  }

  boolean hasPinnedWhatIsOnDisk() {
    return stage != Stage.ON_DISK;
  }

  /** Whether it has at some time had all that this cache means to hold of it. */
  boolean isReady() {
    return ready;
  }

  /** Whether siblings should take what is left of this cache's part. */
  boolean isFull() {
    return last != null
        && last.plan() == Plan.SHARE
        && last.tally().noRoomForData
        && !last.tally().freedRoom;
  }

  State state() {
    if (!ready || last == null) {
      return State.FILLING;
    }
    if (last.plan() != Plan.WHOLE || last.isCutShort() || last.tally().noRoomForData) {
      return State.PARTIAL;
    }
    return last.tally().isComplete() ? State.WHOLE : State.FILLING;
  }

  long size() {
    if (stage == Stage.DATA && last != null) {
      return last.tally().bytes;
    }
    return Math.max(
        walk == null ? 0 : walk.tally().claimedBytes, last == null ? 0 : last.tally().claimedBytes);
  }

  /** The room to ask for. */
  long diskSize() {
    long known =
        Math.max(
            walk == null ? 0 : walk.tally().diskBytes, last == null ? 0 : last.tally().diskBytes);
    return stage == Stage.DATA
        ? Math.max(known, tooSmall + 1)
        : known + Math.max(known, SURVEY_BYTES);
  }

  List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (last == null || last.plan() == Plan.ON_DISK) {
      return problems;
    }
    Tally tally = last.tally();
    if (tally.noRoomForStructure) {
      problems.add(
          "there is no room even for its directories and file roots: raise StorageMax, BlocksMax or Limits.Memory");
    } else if (tally.unstored > 0) {
      problems.add("the cache could not store its blocks");
    } else if (tally.missing > 0) {
      problems.add(
          (tally.foundTop
                  ? "no peer delivered " + tally.missing + " of the blocks of "
                  : "no peer delivered ")
              + target
              + ": is its publisher online, and in Origins or peering with this node?");
    } else if (!tally.foundTop) {
      problems.add(
          target + (isDenied() ? " is on a denylist" : " does not exist, or is on a denylist"));
    }
    if (last.isCutShort()) {
      problems.add("it has more blocks than this cache can keep track of" + RAISE_BLOCKS);
    } else if (last.plan() == Plan.ALONE
        && tally.blocks >= blockLimitWalked
        && tally.diskBytes <= allowanceWalked) {
      problems.add(
          "its bytes would fit, but only "
              + blockLimitWalked
              + " blocks can be pinned"
              + RAISE_BLOCKS);
    }
    return problems;
  }

  /** Something that is held may be gone, a denied block may be allowed, or a limit raised. */
  void walkAgain() {
    if (services.space().watermarkBlocks() > blockLimitWalked) {
      tooSmall = -1;
    }
    walkDue = true;
  }

  void stop() {
    if (walk != null) {
      walk.stop();
      walk = null;
      walkDue = true;
    }
  }

  /** With a window of 0 it fetches nothing, and only pins what is on disk. */
  void advance(int window) {
    if (window == 0 && stage != Stage.ON_DISK) {
      stop();
      return;
    }
    if (walk == null && services.now() >= restUntil && isWalkDue()) {
      begin();
    }
    if (walk != null) {
      walk.advance(Math.max(1, window));
      if (walk.isDone()) {
        end(walk);
      }
    }
  }

  /** Readers find the root first, and the rest is fetched for them while the site fills. */
  void announceRoot() {
    Multihash root = heldRoot();
    if (root != null) {
      services.announcer().announceWidely(root);
    }
  }

  @Nullable Multihash heldRoot() {
    Held root = services.store().find(target.root().multihash());
    return root != null && root.pinnedForSite() ? root.key() : null;
  }

  private boolean isDenied() {
    return holding.denies().test(target, Step.rootOf(target));
  }

  private boolean isWalkDue() {
    if (walkDue || last == null) {
      return true;
    }
    boolean roomGrew = last.tally().noRoomForData && hasGrownFrom(allowanceWalked);
    boolean reassigned =
        last.plan() != Plan.WHOLE && !holding.group().assignment().equals(assignmentWalked);
    return roomGrew || reassigned || (stage == Stage.DATA && last.plan() != planForData());
  }

  /** By a margin, as a neighbour's every change moves the allowance a little. */
  private boolean hasGrownFrom(long allowance) {
    return holding.pins().allowance() > allowance + allowance / 64;
  }

  private Plan planForData() {
    boolean fits =
        last != null
            && last.tally().diskBytes <= holding.pins().allowance()
            && last.tally().blocks <= services.space().watermarkBlocks()
            && hasGrownFrom(tooSmall);
    if (fits) {
      return Plan.WHOLE;
    }
    return holding.group().wasEverShared() ? Plan.SHARE : Plan.ALONE;
  }

  private void begin() {
    Plan plan =
        switch (stage) {
          case ON_DISK -> Plan.ON_DISK;
          case STRUCTURE -> Plan.STRUCTURE;
          case DATA -> planForData();
        };
    // Caches that chose their parts before they met would each load the publisher with the same.
    if ((plan == Plan.ALONE || plan == Plan.SHARE) && !holding.group().isGathered()) {
      return;
    }
    walkDue = false;
    allowanceWalked = holding.pins().allowance();
    blockLimitWalked = services.space().watermarkBlocks();
    assignmentWalked = holding.group().assignment();
    // Growing patience gets past blocks that nobody has, to those behind them.
    walk = new Walk(holding, target, plan, PATIENCE << Math.min(retries.failures(), 10));
  }

  private void end(Walk ended) {
    Tally tally = ended.tally();
    walk = null;
    last = ended;
    services.loop().tickBy(services.now());
    if (stage == Stage.ON_DISK || (stage == Stage.STRUCTURE && tally.foundTop)) {
      stage = stage == Stage.ON_DISK ? Stage.STRUCTURE : Stage.DATA;
      walkDue = true;
      // The next walk's plan needs the allowance that this one's findings bring.
      restUntil = services.now() + BEFORE_NEXT_STAGE;
      services.loop().tickBy(restUntil);
      return;
    }
    restUntil = services.now() + (tally.isComplete() ? BETWEEN_WALKS : retries.fail());
    if (ended.plan() == Plan.WHOLE && tally.noRoomForData) {
      tooSmall = allowanceWalked;
      walkDue = true;
    } else if (!tally.isComplete()) {
      walkDue = true;
    } else if (tally.foundTop || isDenied()) {
      retries.reset();
      ready = true;
      boolean released = holding.pins().releaseUnless(ended.seen()::contains);
      walkDue |= tally.noRoomForData && (released || tally.freedRoom);
    }
  }
}
