package io.startrail.cache.site;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Divides the watermark among sites. */
final class Room {
  /**
   * @param size the site's, as far as it is known
   * @param overlap what it takes on top of that to hold two versions during an update
   * @param limit its own StorageMax
   */
  record Claim(long size, long overlap, long limit) {
    long need() {
      return Math.min(size, limit);
    }
  }

  private Room() {}

  /**
   * The smallest sites get all that they need as long as it fits, and then their overlaps. The
   * others get equal shares of what remains. If all fit, any may grow into what remains.
   */
  static long[] divide(long total, List<Claim> claims) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, claims.size()).boxed().toList());
    order.sort(Comparator.comparingLong(site -> claims.get(site).need()));
    long[] shares = new long[claims.size()];
    long left = total;
    int fitting = 0;
    for (; fitting < shares.length && claims.get(order.get(fitting)).need() <= left; fitting++) {
      shares[order.get(fitting)] = claims.get(order.get(fitting)).need();
      left -= shares[order.get(fitting)];
    }
    for (int i = 0; i < shares.length; i++) {
      int site = order.get(i);
      Claim claim = claims.get(site);
      long more = i < fitting ? Math.min(claim.overlap(), left) : left / (shares.length - i);
      more = Math.min(more, claim.limit() - shares[site]);
      shares[site] += more;
      left -= more;
    }
    for (int site = 0; site < shares.length; site++) {
      shares[site] = Math.min(shares[site] + left, claims.get(site).limit());
    }
    return shares;
  }
}
