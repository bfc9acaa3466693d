package io.startrail.cache.fetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block to fetch.
 *
 * @param cid null if only the multihash is known
 * @param cause the peer whose request led to it
 * @param demand the block's count in the window, or 0 for a prefetch
 * @param hints peers that hold the block's parent
 * @param purse pays for its download
 * @param insistent whether askers are left waiting, whatever copies were found before
 */
public record Order(
    Multihash key,
    @Nullable Cid cid,
    PeerId cause,
    int demand,
    List<PeerId> hints,
    Purse purse,
    boolean insistent) {

  public static Order demanded(
      Multihash key, @Nullable Cid cid, PeerId cause, int demand, boolean insistent) {
    return new Order(key, cid, cause, Math.max(1, demand), List.of(), Purse.BOTTOMLESS, insistent);
  }

  public static Order prefetched(Cid cid, PeerId cause, List<PeerId> hints, Purse purse) {
    return new Order(cid.multihash(), cid, cause, 0, hints, purse, true);
  }

  public boolean isPrefetch() {
    return demand == 0;
  }

  /** Whether it is linked from a cached block, whoever else has asked for it. */
  public boolean isChild() {
    return isPrefetch() || !hints.isEmpty();
  }

  /** Peers that file blocks by multihash answer to the raw codec for any block. */
  Cid name() {
    return cid == null ? Cid.v1(Cid.RAW, key) : cid;
  }

  /** The same block has been ordered again. Demand outranks prefetch. */
  Order merge(Order later) {
    return new Order(
        key,
        cid == null ? later.cid : cid,
        cause,
        Math.max(demand, later.demand),
        hints.isEmpty() ? later.hints : hints,
        isPrefetch() && !later.isPrefetch() ? later.purse : purse,
        insistent || later.insistent);
  }

  String reason() {
    return isPrefetch()
        ? "linked from a block that " + cause + " made popular"
        : "demand of " + demand + ", made popular by " + cause;
  }
}
