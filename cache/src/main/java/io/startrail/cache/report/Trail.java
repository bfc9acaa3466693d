package io.startrail.cache.report;

import io.startrail.names.ContentPath;
import org.jspecify.annotations.Nullable;

/**
 * How far a path could be followed through the blocks that are held.
 *
 * @param resolved the path with a CID in place of its name; null if the name did not resolve
 * @param reached the start of that path, as far as it leads to a known CID
 * @param fault the entry that does not exist, or why a name or a block could not be read; or empty
 */
public record Trail(
    End end, @Nullable ContentPath resolved, @Nullable ContentPath reached, String fault) {
  public enum End {
    /** The path's own CID is known, whether or not its block is held. */
    REACHED,
    /** A directory on the way is not held. */
    NOT_HELD,
    NO_SUCH_PATH,
    MALFORMED,
    UNRESOLVED
  }
}
