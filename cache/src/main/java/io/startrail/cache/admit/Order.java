package io.startrail.cache.admit;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.Placement;
import io.startrail.dag.DagNode;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A request, within the cache, to fetch one block.
 *
 * @param isNamed false if only the multihash is known. The CID is then a guess, with the raw codec
 * @param cause the peer whose request led to it, and whose quota pays. Null for the operator
 * @param demand how often it was asked for in the popularity window
 * @param holders peers to ask before any other
 * @param claimedBytes its size at most, according to a followed site's link, or 0 if unknown
 * @param withSiblings whether the other blocks below its parent are likely to be ordered too
 */
public record Order(
    Placement placement,
    boolean isNamed,
    Reason reason,
    @Nullable PeerId cause,
    int demand,
    List<PeerId> holders,
    int claimedBytes,
    boolean withSiblings) {
  /** Why it is wanted, from the least urgent to the most, each with its text for the audit log. */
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
    this(placement, isNamed, reason, cause, demand, holders, 0, false);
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

  /** Whether it comes from peers' requests, and not from a followed site or the gateway. */
  public boolean isOverheard() {
    return reason != Reason.SITE && reason != Reason.GATEWAY;
  }

  public boolean isUrgent() {
    return reason.compareTo(Reason.POPULAR) >= 0;
  }

  /**
   * Combines two orders for one block. The more urgent reason wins, and the block belongs to the
   * first file in which it was found.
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
        claimedBytes,
        withSiblings);
  }

  /**
   * Makes a CID for a block that is known only by multihash, by telling its codec from its bytes.
   */
  public static Cid nameOf(Multihash key, byte[] data) {
    DagNode node = DagNode.of(data);
    long codec = node instanceof DagNode.Leaf ? Cid.RAW : Cid.DAG_PB;
    return Cid.v1(node instanceof DagNode.Linked linked ? linked.codec() : codec, key);
  }

  public String why() {
    return String.format(Locale.ROOT, reason.text, cause, demand);
  }
}
