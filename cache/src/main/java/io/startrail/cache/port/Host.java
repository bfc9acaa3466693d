package io.startrail.cache.port;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a cache needs from its node. No method blocks: a binding runs its host's blocking calls on
 * bounded threads of its own. The cache cancels a future that it has given up on, and the binding
 * then frees what the call holds.
 */
public interface Host {
  PeerId self();

  /** Without Bitswap the cache only observes, and calls nothing below but {@link #addressOf}. */
  boolean speaksBitswap();

  List<PeerId> connectedPeers();

  /** The remote IP address of a connected peer. */
  @Nullable InetAddress addressOf(PeerId peer);

  /** Whether the operator named this peer in the host's config, as one to peer with or join by. */
  default boolean isConfigured(PeerId peer) {
    return false;
  }

  /** Where a connected peer can be dialled, if the host knows. */
  default List<String> listenAddressesOf(PeerId peer) {
    return List.of();
  }

  /**
   * The cache puts at most ten want-blocks in a message, and 256 KiB of blocks or a single one.
   *
   * <p>Sends over an existing connection, and never dials. Messages keep their call order, but for
   * those that hold only blocks. Completes once the bytes have left the host's buffers, which is
   * how a slow reader's memory stays bounded; cancelling discards them.
   */
  CompletableFuture<Void> send(PeerId peer, Message message);

  /** Whether the host has {@link #sendBlocks}. */
  default boolean lendsBuffers() {
    return false;
  }

  /**
   * As {@link #send}, for a message of only blocks that is written straight into the host's memory.
   * It is called on a thread that may block. The host runs the encoder before it returns, and sends
   * what that has put in the buffer. If the encoder throws, so does this, and nothing is sent.
   *
   * @param mostBytes the room that the buffer must have
   */
  default CompletableFuture<Void> sendBlocks(
      PeerId peer, int mostBytes, Consumer<ByteBuffer> encoder) {
    return unsupported();
  }

  CompletableFuture<Void> connect(Provider provider);

  /** Each provider that has an address is also told of as soon as it is found, on any thread. */
  CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound);

  CompletableFuture<Void> provide(Multihash key);

  /** Whether the host's own store has the block, under any CID. A failure stops the fetch. */
  CompletableFuture<Boolean> holds(Multihash key);

  /** Whether the host is itself waiting for this block. Also called from the hooks. */
  boolean wants(Cid cid);

  /**
   * Whether the host would let this peer read the block without credentials. A failure means no.
   */
  CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid);

  /** How the node stands on its network, or null if the host cannot tell. From any thread. */
  default @Nullable Reach reach() {
    return null;
  }

  /**
   * Has the node announce its gateway's multiaddrs beside its own, in place of those given before.
   * From any thread.
   */
  default void announceGateway(List<String> addresses) {}

  /** A block from the host's own store, unverified. Fails if that has none. */
  default CompletableFuture<byte[]> readOwn(Cid cid) {
    return unsupported();
  }

  /** Asks the host to keep a connection to this peer however idle it is, or no longer to. */
  default void keepConnected(PeerId peer, boolean keep) {}

  /** Walks the DHT to the servers closest to a key, which is hashed as any DHT key is. */
  default CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return unsupported();
  }

  /** Gives one DHT server the node's provider record for each key. Fails unless it took them. */
  default CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    return unsupported();
  }

  /**
   * The closest servers of one DHT that answered, nearest first; none if it has no live server. A
   * host that does not tell its DHTs apart has only a public one.
   */
  default CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    return dht == Dht.PUBLIC ? closestPeers(key) : CompletableFuture.completedFuture(List.of());
  }

  /** As {@link #provideAt(Provider, List)}, for a server of this DHT. */
  default CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return provideAt(server, keys);
  }

  /**
   * Looks a key up as a stranger would, without the node's own records. Gives the addresses with
   * which other servers name this node as a provider, or null if none names it.
   */
  default CompletableFuture<@Nullable List<String>> findSelf(Dht dht, Multihash key) {
    return unsupported();
  }

  /** Walks the DHT, and gives the distinct values that it or this node holds, unverified. */
  default CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return unsupported();
  }

  /**
   * As {@link #getValues(byte[])}. It may also tell of each value as it is found, on any thread.
   */
  default CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return getValues(key);
  }

  /** Only what other servers of one DHT hold, as a stranger would find. Fails if none answered. */
  default CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return dht == Dht.PUBLIC ? getValues(key) : unsupported();
  }

  /** Stores a value at the servers closest to its key. Fails unless one took it. */
  default CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return unsupported();
  }

  private static <T> CompletableFuture<T> unsupported() {
    return CompletableFuture.failedFuture(new UnsupportedOperationException("not in this host"));
  }
}
