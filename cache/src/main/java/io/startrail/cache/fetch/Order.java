package io.startrail.cache.fetch;

import io.startrail.bitswap.Block;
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
 * @param maxBytes a larger block is not stored
 * @param insistent whether to fetch it however many copies are nearby
 */
public record Order(
    Multihash key,
    @Nullable Cid cid,
    PeerId cause,
    int demand,
    List<PeerId> hints,
    int maxBytes,
    boolean insistent) {

  public static Order demanded(
      Multihash key, @Nullable Cid cid, PeerId cause, int demand, boolean insistent) {
    return new Order(key, cid, cause, Math.max(1, demand), List.of(), Block.MAX_BYTES, insistent);
  }

  public static Order prefetched(Cid cid, PeerId cause, List<PeerId> hints, int maxBytes) {
    return new Order(cid.multihash(), cid, cause, 0, hints, maxBytes, true);
  }

  public boolean isPrefetch() {
    return demand == 0;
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
        Math.max(maxBytes, later.maxBytes),
        insistent || later.insistent);
  }

  String reason() {
    return isPrefetch()
        ? "linked from a block that " + cause + " made popular"
        : "demand of " + demand + ", made popular by " + cause;
  }
}
