package io.startrail.cache.turns;

/**
 * The other caches that bear on whether one more copy is needed. Plain readers leave, so they are
 * never among them.
 *
 * @param nearby those that hold the block, or whose hosts ask for it and will serve it
 * @param underWay nearby ones that are still downloading, and ahead of this one
 * @param farAskers those whose hosts ask for it from afar, and are left to the caches near them
 */
public record Copies(int nearby, int underWay, int farAskers) {
  /** An origin splits its uplink by connection, so one cache alone gets too little of it. */
  private static final int LEAST_DOWNLOADING = 3;

  /** The demand up to which no further copy is made. */
  public int coveredDemand(int demandPerCopy, int threshold) {
    int counted = nearby + underWay >= LEAST_DOWNLOADING ? nearby + underWay : nearby;
    // What is left without the far askers must make the block popular by itself.
    int tooFew = farAskers == 0 ? 0 : threshold - 1;
    return farAskers + Math.max(tooFew, counted * demandPerCopy);
  }
}
