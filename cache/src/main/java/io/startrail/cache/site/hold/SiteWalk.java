package io.startrail.cache.site.hold;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.SeenBlocks;
import io.startrail.cache.pins.SitePin;
import io.startrail.cache.pins.SitePin.Role;
import io.startrail.cache.pins.SitePins;
import io.startrail.cache.run.Loop;
import io.startrail.dag.DagNode;
import io.startrail.dag.Links;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the DAG of a version, from its root down. For each block it reaches:
 *
 * <ul>
 *   <li>if the block is held, the walk pins it and follows its links;
 *   <li>if it is missing, the {@link WalkGoal} wants it and there is room, the walk fetches it and
 *       then does the same;
 *   <li>otherwise the walk counts the size that its link claims, and sees nothing below it.
 * </ul>
 *
 * <p>A walk retries nothing. It notes in its {@link Tally} what went wrong, and {@link SiteVersion}
 * decides whether to walk again.
 */
final class SiteWalk {
  /** What a walk has found so far. Only the walk changes it. */
  static final class Tally {
    /** The site's size: measured for held blocks, and as their links claim for the others. */
    long bytes;

    long diskBytes;
    long blocks;

    /** Whether the walk has reached the site itself, which may lie at a path below the root. */
    boolean foundTop;

    /** The site's size by the links of its top block, or 0 until that has been read. */
    long claimedBytes;

    /** Wanted blocks that no peer delivered. */
    int missing;

    /** Blocks that came, and that the store did not take. */
    int unstored;

    boolean noRoomForData;
    boolean noRoomForStructure;

    /** Whether data became spare, as a closer sibling has it. A later walk can use that room. */
    boolean freedRoom;

    boolean isComplete() {
      return missing == 0 && unstored == 0;
    }
  }

  private static final int BLOCKS_PER_TURN = 512;

  /** Few, so that readers' blocks do not wait behind a walk's. */
  private static final int MOST_READS = 8;

  private final Loop loop;
  private final BlockAccess blocks;
  private final SitePins pins;
  private final SitePeers peers;
  private final Cid root;
  private final Frontier frontier;
  private final WalkGoal goal;
  private final int mostFailures;
  private final boolean isFirstFill;
  private final Tally tally = new Tally();

  /** What withdraws each open fetch. */
  private final Map<Cid, Runnable> fetches = new HashMap<>();

  private int reads;
  private long bytesOnTheWay;
  private int failuresInARow;
  private boolean stopped;

  /** After {@code mostFailures} in a row, it stops fetching and only counts what is missing. */
  SiteWalk(
      Loop loop,
      BlockAccess blocks,
      SitePins pins,
      SitePeers peers,
      Cid root,
      Frontier frontier,
      WalkGoal goal,
      int mostFailures) {
    this.loop = loop;
    this.blocks = blocks;
    this.pins = pins;
    this.peers = peers;
    this.root = root;
    this.frontier = frontier;
    this.goal = goal;
    this.mostFailures = mostFailures;
    isFirstFill = pins.count() == 0;
  }

  WalkGoal goal() {
    return goal;
  }

  Tally tally() {
    return tally;
  }

  /** Whether the walk has come across a link to the block. */
  boolean hasSeen(Multihash key) {
    return frontier.hasSeen(key);
  }

  /** The blocks whose links it has not followed, because a denylist covers them. */
  SeenBlocks denied() {
    return frontier.denied();
  }

  /** Whether the site has more blocks than a walk can keep track of. */
  boolean isCutShort() {
    return frontier.isCutShort();
  }

  boolean isDone() {
    return frontier.isEmpty() && reads == 0 && fetches.isEmpty();
  }

  void stop() {
    stopped = true;
    List.copyOf(fetches.values()).forEach(Runnable::run);
  }

  /** Visits a bounded number of blocks, with at most so many fetches open. */
  void advance(int mostFetches) {
    for (int i = 0; i < BLOCKS_PER_TURN; i++) {
      boolean waits =
          frontier.isCrowded()
              ? reads + fetches.size() > mostFetches / 8
              : reads >= MOST_READS || fetches.size() >= mostFetches;
      LinkedBlock block = waits || blocks.isBusyReading() ? null : frontier.poll();
      if (block == null) {
        return;
      }
      visit(block);
    }
    // More is waiting, so the loop must take another turn even if no event comes.
    loop.post(() -> {});
  }

  private void visit(LinkedBlock block) {
    Multihash key = block.key();
    if (key.isIdentity()) {
      followLinks(block, DagNode.of(block.cid(), key.digest()), 0);
      return;
    }
    HeldBlock held = blocks.find(key);
    if (held == null) {
      fetchIfWanted(block);
    } else if (isKnownLeaf(block, held)) {
      pin(block, held, null);
    } else {
      reads++;
      blocks.read(key, bytes -> onRead(block, bytes));
    }
  }

  /** A block without links need not be read, which spares a restart from reading a whole site. */
  private boolean isKnownLeaf(LinkedBlock block, HeldBlock held) {
    SitePin pin = pins.get(block.key());
    return Links.areImpossibleIn(block.cid())
        || (block.kind() == LinkedBlock.Kind.DATA && held.size() == block.claimedSize())
        || (block.kind() == LinkedBlock.Kind.DATA_OR_DIRECTORY && pin != null && pin.leaf());
  }

  private void onRead(LinkedBlock block, byte @Nullable [] bytes) {
    reads--;
    if (stopped) {
      return;
    }
    HeldBlock held = blocks.find(block.key());
    if (bytes == null || held == null) {
      fetchIfWanted(block);
    } else {
      pin(block, held, DagNode.of(block.cid(), bytes));
    }
  }

  private void fetchIfWanted(LinkedBlock block) {
    Role role = goal.roleToFetch(block, root.multihash(), peers.assignment());
    // A directory's link claims the size of all below it, which says nothing of its own.
    long cost = pins.costOf(role == Role.STRUCTURE ? 1 : block.likelySize());
    if (role == null || !makeRoom(role, cost)) {
      countUnheld(block);
    } else if (failuresInARow >= mostFailures) {
      tally.missing++;
      countUnheld(block);
    } else {
      bytesOnTheWay += cost;
      List<PeerId> first = peers.sourcesOf(block.key(), root.multihash(), role == Role.STRUCTURE);
      // Noted first, as the fetch may end before it returns.
      fetches.put(block.cid(), () -> {});
      fetches.replace(
          block.cid(),
          blocks.fetch(
              root, block, first, wantsSiblingsOf(block), bytes -> onFetched(block, cost, bytes)));
    }
  }

  /**
   * The walk of the structure is soon followed by that of the data. But in an update, most of what
   * lies below a changed directory may be held.
   */
  private boolean wantsSiblingsOf(LinkedBlock block) {
    boolean isInsideSite = tally.foundTop && block.pathToSite().isEmpty();
    return isInsideSite && (goal == WalkGoal.WHOLE || (goal == WalkGoal.STRUCTURE && isFirstFill));
  }

  /** Once one block has not fitted, the site counts as full, and smaller ones are not tried. */
  private boolean makeRoom(Role role, long cost) {
    if (tally.noRoomForStructure || (role != Role.STRUCTURE && tally.noRoomForData)) {
      return false;
    }
    // If each spare block could displace the last, the walk would fetch the whole site in turn.
    boolean fits =
        role == Role.SPARE
            ? pins.hasFreeRoom(bytesOnTheWay + cost)
            : pins.makeRoom(role, cost + (role == Role.STRUCTURE ? 0 : bytesOnTheWay));
    if (!fits) {
      noteNoRoom(role);
    }
    return fits;
  }

  private void noteNoRoom(Role role) {
    tally.noRoomForData = true;
    tally.noRoomForStructure |= role == Role.STRUCTURE;
  }

  private void onFetched(LinkedBlock block, long cost, byte @Nullable [] bytes) {
    fetches.remove(block.cid());
    bytesOnTheWay -= cost;
    if (stopped) {
      return;
    }
    HeldBlock held = blocks.find(block.key());
    if (bytes != null && held != null) {
      failuresInARow = 0;
      pin(block, held, DagNode.of(block.cid(), bytes));
      return;
    }
    failuresInARow++;
    tally.missing += bytes == null ? 1 : 0;
    tally.unstored += bytes == null ? 0 : 1;
    countUnheld(block);
  }

  /** The node is null for a block that is known to have no links. */
  private void pin(LinkedBlock block, HeldBlock held, @Nullable DagNode node) {
    SitePin earlier = pins.get(block.key());
    SitePin pin = goal.pinFor(block, node, held.size(), earlier, peers.assignment());
    int before = pins.count();
    boolean pinned = pins.put(held, pin);
    boolean displacedAnother = earlier == null && pins.count() <= before;
    if (earlier == null || earlier.role() != pin.role()) {
      blocks.link(root, block);
    }
    if (pin.role() == Role.SPARE ? goal == WalkGoal.ALONE && displacedAnother : !pinned) {
      noteNoRoom(pin.role());
    }
    tally.freedRoom |= earlier != null && earlier.role() == Role.DATA && pin.role() == Role.SPARE;
    blocks.publish(held, pinned && block.hasOwnPath());
    followLinks(block, node == null ? new DagNode.Leaf() : node, held.size());
  }

  private void followLinks(LinkedBlock block, DagNode node, int size) {
    tally.bytes += size;
    tally.diskBytes += block.key().isIdentity() ? 0 : pins.costOf(size);
    tally.blocks++;
    if (!tally.foundTop && (block.pathToSite().isEmpty() || block.cid().codec() == Cid.DAG_CBOR)) {
      tally.foundTop = true;
      tally.claimedBytes = size + node.links().stream().mapToLong(LinkedBlock::claimOf).sum();
    }
    frontier.addLinks(block, node);
  }

  private void countUnheld(LinkedBlock block) {
    int own = block.likelySize();
    tally.bytes += block.claimedSize();
    tally.diskBytes += pins.costOf(own) + Math.max(0, block.claimedSize() - own);
    tally.blocks++;
  }
}
