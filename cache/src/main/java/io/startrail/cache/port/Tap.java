package io.startrail.cache.port;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What the hooks tell and ask a cache. Every method is safe on a network thread: no I/O and no
 * waiting. The defaults are those of a node without a cache.
 */
public interface Tap {
  Tap NONE = new Tap() {};

  /** False while there is no point in decoding messages for this tap. */
  default boolean listening() {
    return false;
  }

  /** Whether the cache acts on what it hears, and does not only count it. */
  default boolean caching() {
    return false;
  }

  /** Whether a denylist names this block. */
  default boolean denies(Cid cid) {
    return false;
  }

  /** The key is whatever bytes the peer sent. */
  default void onGetProviders(PeerId peer, byte[] key) {}

  /** Whether the node should name itself as a provider of this key. */
  default boolean provides(byte[] key) {
    return false;
  }

  /** Other caches that are believed to hold this key, for the node to name in its reply. */
  default List<Provider> otherProviders(byte[] key) {
    return List.of();
  }

  /** Returns what is left for the host: the same instance if the cache took nothing. */
  default Message onBitswap(PeerId peer, Message message) {
    return message;
  }

  /**
   * A cached block for the host's own use, or null. A Nabu v0.8.1 peer sends a block to a node only
   * once, so a host may have no other way to get what its cache has fetched.
   */
  default CompletableFuture<@Nullable Block> read(Cid cid) {
    return CompletableFuture.completedFuture(null);
  }

  /** A message could not be decoded, and goes to the host as it came. */
  default void onUnreadable() {}

  /** The peer's last connection has closed. */
  default void onDisconnect(PeerId peer) {}

  /** Whether the cache has lately served this peer, who will then ask for the linked blocks too. */
  default boolean isReader(PeerId peer) {
    return false;
  }
}
