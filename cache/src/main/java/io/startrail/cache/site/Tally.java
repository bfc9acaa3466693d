package io.startrail.cache.site;

/** What one {@link Walk}, which alone changes it, has found so far. */
final class Tally {
  /**
   * Of the distinct blocks: as measured where they are held, and as their links claim elsewhere.
   */
  long bytes;

  long diskBytes;
  long blocks;

  /** What the site's top block claims of everything below it, or 0 until it has been read. */
  long claimedBytes;

  boolean foundTop;

  /** Blocks that the plan wanted and that no peer delivered, or that the store did not take. */
  int missing;

  int unstored;

  boolean noRoomForData;
  boolean noRoomForStructure;

  /** Data that became spare, whose room a later walk can use. */
  boolean freedRoom;

  boolean isComplete() {
    return missing == 0 && unstored == 0;
  }
}
