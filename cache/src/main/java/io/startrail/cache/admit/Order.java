package io.startrail.cache.admit;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.space.Placement;
import io.startrail.dag.Node;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A block to fetch.
 *
 * @param isNamed false if only the multihash is known. The CID is then a guess, with the raw codec
 * @param cause the peer whose request led to it, and whose quota pays. Null for the operator
 * @param demand its count in the window
 * @param holders peers to ask before any other
 * @param claimedBytes the most that a followed site's link says it weighs, or 0
 */
public record Order(
    Placement placement,
    boolean isNamed,
    Reason reason,
    @Nullable PeerId cause,
    int demand,
    List<PeerId> holders,
    int claimedBytes) {
  /** From the least urgent to the most, each in the words of the audit log. */
  public enum Reason {
    PREFETCH("linked from a block that %s made popular"),
    SITE("part of a followed site"),
    POPULAR("demand of %2$d, made popular by %1$s"),
    READER("part of a provided file, asked for by %s"),
    GATEWAY("asked for through the gateway");

    private final String text;

    Reason(String text) {
      this.text = text;
    }
  }

  /** For a block of unknown size. */
  public Order(
      Placement placement,
      boolean isNamed,
      Reason reason,
      @Nullable PeerId cause,
      int demand,
      List<PeerId> holders) {
    this(placement, isNamed, reason, cause, demand, holders, 0);
  }

  public Cid cid() {
    return placement.cid();
  }

  public Multihash key() {
    return placement.key();
  }

  public Multihash root() {
    return placement.root().multihash();
  }

  /** Whether it is for peers that the cache overheard, and not for the operator's own ends. */
  public boolean isOverheard() {
    return reason != Reason.SITE && reason != Reason.GATEWAY;
  }

  public boolean isUrgent() {
    return reason.compareTo(Reason.POPULAR) >= 0;
  }

  /**
   * The same block has been ordered again. It stays in the first file that it is known to be of.
   */
  public Order merge(Order later) {
    Order urgent = later.reason.compareTo(reason) > 0 ? later : this;
    boolean placedLater = placement.parent() == null && later.placement.parent() != null;
    Order named = isNamed && !placedLater ? this : later;
    return new Order(
        named.placement,
        named.isNamed,
        urgent.reason,
        urgent.cause,
        Math.max(demand, later.demand),
        holders,
        claimedBytes);
  }

  /** A DHT request names no codec, so such a block is named by its bytes. */
  public static Cid nameOf(Multihash key, byte[] data) {
    Node node = Node.of(data);
    long codec = node instanceof Node.Leaf ? Cid.RAW : Cid.DAG_PB;
    return Cid.v1(node instanceof Node.Linked linked ? linked.codec() : codec, key);
  }

  public String why() {
    return String.format(Locale.ROOT, reason.text, cause, demand);
  }
}
