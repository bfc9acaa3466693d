package io.startrail.cache.site.hold;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.pins.SitePins;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.hold.SiteWalk.Tally;
import io.startrail.cache.site.share.Assignment;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Brings one version of a site into the cache, by walking its DAG as often as it takes.
 *
 * <p>The first walk pins what is on disk already. The second fetches the directories and the files'
 * roots, which tell the size, so that the site can be given its room. The third fetches the data:
 * all of it if it fits, and otherwise this cache's part. When a walk of the data has missed
 * nothing, the version is ready.
 *
 * <p>It walks again, with back-off, while blocks are missing. It also does when a block is lost,
 * the room grows or the siblings change. Say that a site of 3 GB has 1 GB here and two siblings. If
 * one leaves, the next walk finds that some of its files are now closest to this cache, and fetches
 * them as far as there is room.
 */
final class SiteVersion {
  private enum Stage {
    ON_DISK,
    STRUCTURE,
    DATA
  }

  /** How many failed fetches in a row make a first walk give up. */
  private static final int MOST_FAILURES = 64;

  private static final long BETWEEN_WALKS = Duration.ofSeconds(1).toNanos();
  private static final long BEFORE_NEXT_STAGE = Duration.ofMillis(10).toNanos();

  /** The least room to ask for the directories that have not been fetched yet. */
  private static final long STRUCTURE_BYTES = 4 << 20;

  /** A walk keeps track of this many times the blocks that the cache can pin. */
  private static final int KNOWN_PER_PINNED = 4;

  private static final int FEWEST_KNOWN = 65_536;
  private static final String RAISE_BLOCKS = ": raise BlocksMax or Limits.Memory";

  private final Loop loop;
  private final BlockAccess blocks;
  private final SitePins pins;
  private final SitePeers peers;
  private final SiteDenials denials;
  private final long seed;
  private final Target target;
  private final Backoff retries = new Backoff(Duration.ofMinutes(1));

  private Stage stage = Stage.ON_DISK;

  /** The walk that is under way. */
  private @Nullable SiteWalk walk;

  /** The last walk that came to its end. */
  private @Nullable SiteWalk last;

  /** How things stood when the latest walk began, to tell when another would do better. */
  private @Nullable Assignment assignmentAtWalk;

  private long allowanceAtWalk;
  private long blockLimitAtWalk;

  /** An allowance that proved too small, although the site's links said that it would do. */
  private long tooSmall = -1;

  private boolean walkDue = true;
  private long earliestWalk;
  private boolean ready;

  SiteVersion(
      Loop loop,
      BlockAccess blocks,
      SitePins pins,
      SitePeers peers,
      SiteDenials denials,
      long seed,
      Target target) {
    this.loop = loop;
    this.blocks = blocks;
    this.pins = pins;
    this.peers = peers;
    this.denials = denials;
    this.seed = seed;
    this.target = target;
  }

  Target target() {
    return target;
  }

  /** Whether the block is known to be part of this version, held or not. */
  boolean contains(Multihash key) {
    return (last != null && last.hasSeen(key)) || (walk != null && walk.hasSeen(key));
  }

  /** Whether a denylist keeps the block out of this version, by its CID or by its path. */
  boolean leavesOut(Multihash key) {
    return last != null && last.denied().contains(key);
  }

  /** How many files, folders or parts of files the denylists keep out of it. */
  int leftOut() {
    return last == null ? 0 : last.denied().size();
  }

  boolean hasPinnedWhatIsOnDisk() {
    return stage != Stage.ON_DISK;
  }

  /** Whether it has at some time had all that this cache means to hold of it. */
  boolean isReady() {
    return ready;
  }

  /**
   * Whether this cache has no room for all of its part, so that siblings should take the others.
   */
  boolean isFull() {
    return last != null
        && last.goal() == WalkGoal.SHARE
        && last.tally().noRoomForData
        && !last.tally().freedRoom;
  }

  State state() {
    if (!ready || last == null) {
      return State.FILLING;
    }
    if (last.goal() != WalkGoal.WHOLE || last.isCutShort() || last.tally().noRoomForData) {
      return State.PARTIAL;
    }
    return last.tally().isComplete() ? State.WHOLE : State.FILLING;
  }

  /** The bytes of all its blocks, as far as they are known. */
  long size() {
    if (stage == Stage.DATA && last != null) {
      return last.tally().bytes;
    }
    return Math.max(
        walk == null ? 0 : walk.tally().claimedBytes, last == null ? 0 : last.tally().claimedBytes);
  }

  /** The disk to ask for. Until the structure is known, that is at least twice what was found. */
  long diskSize() {
    long known =
        Math.max(
            walk == null ? 0 : walk.tally().diskBytes, last == null ? 0 : last.tally().diskBytes);
    return stage == Stage.DATA
        ? Math.max(known, tooSmall + 1)
        : known + Math.max(known, STRUCTURE_BYTES);
  }

  /** What the last walk found wrong, for the operator. */
  List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (last == null || last.goal() == WalkGoal.ON_DISK) {
      return problems;
    }
    Tally tally = last.tally();
    if (tally.noRoomForStructure) {
      problems.add(
          "there is no room even for its directories and file roots: raise StorageMax, BlocksMax or Limits.Memory");
    } else if (tally.unstored > 0) {
      problems.add("the cache could not store its blocks");
    } else if (tally.missing > 0) {
      String why = blocks.whyMissing(target.root());
      problems.add(
          (tally.foundTop
                  ? "no peer delivered " + tally.missing + " of the blocks of "
                  : "no peer delivered ")
              + target
              + (why == null ? "" : ": " + why));
    } else if (!tally.foundTop) {
      problems.add(
          target + (isRootDenied() ? " is on a denylist" : " does not exist, or is on a denylist"));
    }
    if (last.isCutShort()) {
      problems.add("it has more blocks than this cache can keep track of" + RAISE_BLOCKS);
    } else if (last.goal() == WalkGoal.ALONE
        && tally.blocks >= blockLimitAtWalk
        && tally.diskBytes <= allowanceAtWalk) {
      problems.add(
          "its bytes would fit, but only "
              + blockLimitAtWalk
              + " blocks can be pinned"
              + RAISE_BLOCKS);
    }
    return problems;
  }

  /** Asks for another walk: a block may be lost, a denied one allowed, or a limit raised. */
  void walkAgain() {
    if (pins.blockLimit() > blockLimitAtWalk) {
      tooSmall = -1;
    }
    walkDue = true;
  }

  /** If a walk is under way and fails, the next follows after the shortest wait. */
  void endBackOff() {
    retries.shorten();
    if (retries.failures() > 0) {
      earliestWalk = Math.min(earliestWalk, loop.now());
    }
  }

  /** Drops the walk that is under way. The next {@link #advance} begins it anew. */
  void stop() {
    if (walk != null) {
      walk.stop();
      walk = null;
      walkDue = true;
    }
  }

  /** Begins or continues a walk. With no fetches allowed, it only pins what is on disk. */
  void advance(int mostFetches) {
    if (mostFetches == 0 && stage != Stage.ON_DISK) {
      stop();
      return;
    }
    if (walk == null && loop.now() >= earliestWalk && isWalkDue()) {
      begin();
    }
    if (walk != null) {
      walk.advance(Math.max(1, mostFetches));
      if (walk.isDone()) {
        end(walk);
      }
    }
  }

  private boolean isRootDenied() {
    return denials.isDenied(target, LinkedBlock.rootOf(target));
  }

  private boolean isWalkDue() {
    if (walkDue || last == null) {
      return true;
    }
    boolean roomGrew = last.tally().noRoomForData && hasGrownFrom(allowanceAtWalk);
    boolean reassigned =
        last.goal() != WalkGoal.WHOLE && !peers.assignment().equals(assignmentAtWalk);
    return roomGrew || reassigned || (stage == Stage.DATA && last.goal() != goalForData());
  }

  /** Small growth does not count, as each change in another site moves the allowance a little. */
  private boolean hasGrownFrom(long allowance) {
    return pins.allowance() > allowance + allowance / 64;
  }

  private WalkGoal goalForData() {
    boolean fits =
        last != null
            && last.tally().diskBytes <= pins.allowance()
            && last.tally().blocks <= pins.blockLimit()
            && hasGrownFrom(tooSmall);
    if (fits) {
      return WalkGoal.WHOLE;
    }
    return peers.wasEverShared() ? WalkGoal.SHARE : WalkGoal.ALONE;
  }

  private void begin() {
    WalkGoal goal =
        switch (stage) {
          case ON_DISK -> WalkGoal.ON_DISK;
          case STRUCTURE -> WalkGoal.STRUCTURE;
          case DATA -> goalForData();
        };
    // Caches that chose their parts before they met would all fetch the same from the publisher.
    if ((goal == WalkGoal.ALONE || goal == WalkGoal.SHARE) && !peers.areSettled()) {
      return;
    }
    walkDue = false;
    allowanceAtWalk = pins.allowance();
    blockLimitAtWalk = pins.blockLimit();
    assignmentAtWalk = peers.assignment();
    Frontier frontier =
        new Frontier(
            LinkedBlock.rootOf(target),
            seed,
            Math.max(FEWEST_KNOWN, KNOWN_PER_PINNED * pins.blockLimit()),
            block -> !denials.isDenied(target, block));
    // Each retry bears twice the failures, to get past a run of blocks that nobody has.
    int mostFailures = MOST_FAILURES << Math.min(retries.failures(), 10);
    walk = new SiteWalk(loop, blocks, pins, peers, target.root(), frontier, goal, mostFailures);
  }

  private void end(SiteWalk ended) {
    Tally tally = ended.tally();
    walk = null;
    last = ended;
    loop.tickBy(loop.now());
    if (stage == Stage.ON_DISK || (stage == Stage.STRUCTURE && tally.foundTop)) {
      stage = stage == Stage.ON_DISK ? Stage.STRUCTURE : Stage.DATA;
      walkDue = true;
      // A tick must come first, to divide the room among the sites by the size just found.
      earliestWalk = loop.now() + BEFORE_NEXT_STAGE;
      loop.tickBy(earliestWalk);
      return;
    }
    earliestWalk = loop.now() + (tally.isComplete() ? BETWEEN_WALKS : retries.fail());
    if (ended.goal() == WalkGoal.WHOLE && tally.noRoomForData) {
      tooSmall = allowanceAtWalk;
      walkDue = true;
    } else if (!tally.isComplete()) {
      walkDue = true;
    } else if (tally.foundTop || isRootDenied()) {
      retries.reset();
      ready = true;
      // What the walk has not seen belongs to earlier versions, or is denied.
      boolean unpinned = pins.unpinUnless(ended::hasSeen);
      walkDue |= tally.noRoomForData && (unpinned || tally.freedRoom);
    }
  }
}
