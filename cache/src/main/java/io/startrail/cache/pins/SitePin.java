package io.startrail.cache.pins;

/**
 * A site's pin on one block.
 *
 * @param leaf whether the block is known to have no links, so that it need not be read again
 */
public record SitePin(Role role, int size, boolean leaf, Listing listing) {
  /** What the block is to the site. When room is short, the roles give way in this order. */
  public enum Role {
    /** Kept only while there is room: a reader asked for it, or another cache has it too. */
    SPARE,

    /** Content of the version that is served while a newer one is fetched. */
    OLD_DATA,

    /** A directory or a file's root in that version. */
    OLD_STRUCTURE,

    /** Content of the newest version. */
    DATA,

    /** A directory or a file's root in the newest version. */
    STRUCTURE
  }

  /** How the block appears in the list of what this cache undertakes to keep of the site. */
  public enum Listing {
    UNLISTED,
    CONTENT,

    /** A directory whose CID and size alone would pass for a small file's. */
    DIRECTORY
  }

  public static SitePin spare(int size, boolean leaf) {
    return new SitePin(Role.SPARE, size, leaf, Listing.UNLISTED);
  }
}
