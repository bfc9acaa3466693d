package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.site.Pins.Pin;
import io.startrail.cache.site.Pins.Role;
import io.startrail.cache.site.Summary.Listing;
import io.startrail.dag.Node;
import org.jspecify.annotations.Nullable;

/** What one walk fetches, and how it pins what it finds. */
enum Plan {
  /** Fetches nothing: pins what a restart or an earlier version left on disk. */
  ON_DISK,
  /** Fetches the directories and file roots, which tell the site's size. */
  STRUCTURE,
  WHOLE,
  /** For a site that does not fit. Demand brings the data, but for files of one block. */
  ALONE,
  /** For a site that does not fit, and has other caches. */
  SHARE;

  /** The role for which a block that is not held is fetched, or null if it is not. */
  @Nullable Role reasonToFetch(Step step, Multihash root, Assignment assignment) {
    if (this == ON_DISK) {
      return null;
    }
    if (step.kind() == Step.Kind.STRUCTURE
        || (step.kind() == Step.Kind.DATA_OR_DIRECTORY && assignment.isDirectory(step.key()))) {
      return Role.STRUCTURE;
    }
    return switch (this) {
      case ON_DISK, STRUCTURE -> null;
      case WHOLE -> Role.DATA;
      case ALONE -> step.entry() ? Role.SPARE : null;
      case SHARE -> assignment.shouldTake(root, step.unit(), step.key()) ? Role.DATA : null;
    };
  }

  /** The node is null for a block that is known to have no links. */
  Pin pinFor(
      Step step, @Nullable Node node, int size, @Nullable Pin earlier, Assignment assignment) {
    boolean leaf = node == null || (node.links().isEmpty() && !(node instanceof Node.Directory));
    if (leaf && step.kind() != Step.Kind.STRUCTURE) {
      Role role = roleOfData(step, earlier, assignment);
      return new Pin(role, size, true, role == Role.DATA ? Listing.CONTENT : null);
    }
    if (step.kind() == Step.Kind.DATA_OR_DIRECTORY && !(node instanceof Node.File)) {
      return new Pin(Role.STRUCTURE, size, false, Listing.DIRECTORY);
    }
    boolean placedHere = this == WHOLE || assignment.isClosest(step.unit());
    boolean listed =
        step.parent() == null || leaf || step.kind() != Step.Kind.STRUCTURE || placedHere;
    return new Pin(Role.STRUCTURE, size, leaf, listed ? Listing.CONTENT : null);
  }

  private Role roleOfData(Step step, @Nullable Pin earlier, Assignment assignment) {
    boolean spare =
        switch (this) {
          case ON_DISK, STRUCTURE -> earlier != null && earlier.role() == Role.SPARE;
          case WHOLE -> false;
          case ALONE -> true;
          case SHARE -> assignment.isHeldByCloser(step.unit(), step.key());
        };
    return spare ? Role.SPARE : Role.DATA;
  }
}
