package io.startrail.cache.admit;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.space.Placement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block to fetch.
 *
 * @param isNamed false if only the multihash is known. The CID is then a guess, with the raw codec
 * @param cause the peer whose request led to it, and whose quota pays. Null for the operator
 * @param demand its count in the window
 * @param holders peers to ask before any other
 */
public record Order(
    Placement placement,
    boolean isNamed,
    Reason reason,
    @Nullable PeerId cause,
    int demand,
    List<PeerId> holders) {
  /** From the least urgent to the most. */
  public enum Reason {
    /** It is linked from a popular block. */
    PREFETCH,
    /** It belongs to a followed site. */
    SITE,
    /** Enough peers have asked for it. */
    POPULAR,
    /** A reader of a file that this node provides asks for it. */
    READER,
    /** An HTTP client waits for it. */
    GATEWAY
  }

  public static Order of(Placement placement, Reason reason, @Nullable PeerId cause) {
    return new Order(placement, true, reason, cause, 0, List.of());
  }

  public Cid cid() {
    return placement.cid();
  }

  public Multihash key() {
    return cid().multihash();
  }

  public Multihash root() {
    return placement.root().multihash();
  }

  /** Whether it is for peers that the cache overheard, and not for the operator's own ends. */
  public boolean isOverheard() {
    return reason != Reason.SITE && reason != Reason.GATEWAY;
  }

  public boolean isUrgent() {
    return reason != Reason.PREFETCH && reason != Reason.SITE;
  }

  /** The same block has been ordered again. A block stays in the file that it was ordered for. */
  public Order merge(Order later) {
    Order urgent = later.reason.compareTo(reason) > 0 ? later : this;
    boolean inFile = placement.parent() != null || later.placement.parent() != null;
    return new Order(
        isNamed ? placement : later.placement,
        isNamed || later.isNamed,
        urgent.reason == Reason.POPULAR && inFile ? Reason.READER : urgent.reason,
        urgent.cause,
        Math.max(demand, later.demand),
        holders);
  }

  /** For the audit log. */
  public String why() {
    return switch (reason) {
      case PREFETCH -> "linked from a block that " + cause + " made popular";
      case SITE -> "part of a followed site";
      case POPULAR -> "demand of " + demand + ", made popular by " + cause;
      case READER -> "part of a provided file, asked for by " + cause;
      case GATEWAY -> "asked for through the gateway";
    };
  }
}
