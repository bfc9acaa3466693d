package io.startrail.cache.site.hold;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.pins.SitePin;
import io.startrail.cache.pins.SitePin.Listing;
import io.startrail.cache.pins.SitePin.Role;
import io.startrail.cache.site.hold.LinkedBlock.Kind;
import io.startrail.cache.site.share.Assignment;
import io.startrail.dag.DagNode;
import org.jspecify.annotations.Nullable;

/** What a walk is for, which decides the blocks that it fetches and how it pins what it finds. */
enum WalkGoal {
  /** Fetch nothing, and pin what a restart or an earlier version left on disk. */
  ON_DISK,

  /** Fetch the directories and the files' roots, whose links tell the site's size. */
  STRUCTURE,

  /** Fetch everything, as the site fits. */
  WHOLE,

  /** The site does not fit: fetch files of one block, and leave the others to readers' demand. */
  ALONE,

  /** The site does not fit, and other caches follow it too: fetch this cache's part. */
  SHARE;

  /** The role in which to fetch a missing block, or null if this walk leaves it. */
  @Nullable Role roleToFetch(LinkedBlock block, Multihash root, Assignment assignment) {
    if (this == ON_DISK) {
      return null;
    }
    if (block.kind() == Kind.STRUCTURE
        || (block.kind() == Kind.DATA_OR_DIRECTORY && assignment.isDirectory(block.key()))) {
      return Role.STRUCTURE;
    }
    return switch (this) {
      case ON_DISK, STRUCTURE -> null;
      case WHOLE -> Role.DATA;
      case ALONE -> block.hasOwnPath() ? Role.SPARE : null;
      case SHARE -> assignment.shouldTake(root, block.unit(), block.key()) ? Role.DATA : null;
    };
  }

  /** The pin for a block that is held. The node is null if it is known to have no links. */
  SitePin pinFor(
      LinkedBlock block,
      @Nullable DagNode node,
      int size,
      @Nullable SitePin earlier,
      Assignment assignment) {
    boolean leaf = node == null || (node.links().isEmpty() && !(node instanceof DagNode.Directory));
    if (leaf && block.kind() != Kind.STRUCTURE) {
      return isSpare(block, earlier, assignment)
          ? SitePin.spare(size, true)
          : new SitePin(Role.DATA, size, true, Listing.CONTENT);
    }
    if (block.kind() == Kind.DATA_OR_DIRECTORY && !(node instanceof DagNode.File)) {
      return new SitePin(Role.STRUCTURE, size, false, Listing.DIRECTORY);
    }
    // Every cache has every file's root. Only the one with the file's data lists it, so that
    // readers who look the file up are sent there.
    boolean dataIsHere = this == WHOLE || assignment.isClosest(block.unit());
    boolean listed = block.parent() == null || leaf || block.kind() != Kind.STRUCTURE || dataIsHere;
    return new SitePin(Role.STRUCTURE, size, leaf, listed ? Listing.CONTENT : Listing.UNLISTED);
  }

  private boolean isSpare(LinkedBlock block, @Nullable SitePin earlier, Assignment assignment) {
    return switch (this) {
      case ON_DISK, STRUCTURE -> earlier != null && earlier.role() == Role.SPARE;
      case WHOLE -> false;
      case ALONE -> true;
      case SHARE -> assignment.isHeldByCloser(block.unit(), block.key());
    };
  }
}
