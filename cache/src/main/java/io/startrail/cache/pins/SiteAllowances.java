package io.startrail.cache.pins;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Divides the room below the watermark among the followed sites, so that as many as possible are
 * held whole.
 *
 * <p>The smallest sites get all that they need for as long as it fits, and then the room for an
 * update. The others get equal shares of what remains. Of 100 GB, sites of 10, 60, 70 and 500 GB
 * get 10, 60, 15 and 15. Room that is still left over is offered to every site, to grow into.
 */
public final class SiteAllowances {
  /**
   * What one site asks for, in bytes of disk.
   *
   * @param size its size, as far as that is known
   * @param overlap what it takes on top of that to hold two versions during an update
   * @param limit its own StorageMax
   */
  public record Need(long size, long overlap, long limit) {
    public long wanted() {
      return Math.min(size, limit);
    }
  }

  private SiteAllowances() {}

  /** Returns each site's allowance, in the order of the needs. */
  public static long[] divide(long total, List<Need> needs) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, needs.size()).boxed().toList());
    order.sort(Comparator.comparingLong(site -> needs.get(site).wanted()));
    long[] shares = new long[needs.size()];
    long left = total;
    int fitting = 0;
    for (; fitting < shares.length && needs.get(order.get(fitting)).wanted() <= left; fitting++) {
      shares[order.get(fitting)] = needs.get(order.get(fitting)).wanted();
      left -= shares[order.get(fitting)];
    }
    for (int i = 0; i < shares.length; i++) {
      int site = order.get(i);
      Need need = needs.get(site);
      long more = i < fitting ? Math.min(need.overlap(), left) : left / (shares.length - i);
      more = Math.min(more, need.limit() - shares[site]);
      shares[site] += more;
      left -= more;
    }
    for (int site = 0; site < shares.length; site++) {
      shares[site] = Math.min(shares[site] + left, needs.get(site).limit());
    }
    return shares;
  }
}
