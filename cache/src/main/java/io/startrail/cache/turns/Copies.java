package io.startrail.cache.turns;

/**
 * The other caches that bear on whether one more copy is needed. Plain readers leave, so they are
 * never among them.
 *
 * @param nearbyAskers those whose hosts ask for the block, and will serve it
 * @param farAskers those whose hosts ask from afar, and are left to the caches near them
 * @param closer nearby ones that are closer to its key, and so hear its lookups too
 */
public record Copies(int nearbyAskers, int farAskers, int closer) {
  /** An origin splits its uplink by connection, so one cache alone gets too little of it. */
  private static final int LEAST_CACHES = 3;

  /** The demand up to which no further copy is made. */
  public int coveredDemand(int demandPerCopy, int threshold) {
    int copies = nearbyAskers + (closer >= LEAST_CACHES ? closer : 0);
    // What is left without the far askers must make the block popular by itself.
    return farAskers + Math.max(farAskers == 0 ? 0 : threshold - 1, copies * demandPerCopy);
  }
}
