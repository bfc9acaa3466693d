package io.startrail.node;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.dht.Announcer;
import io.startrail.node.exchange.Bitswap;
import io.startrail.node.files.FileExporter;
import io.startrail.node.files.FileImporter;
import io.startrail.node.files.ReadAhead;
import io.startrail.node.files.StoredFile;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.Transports;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * A running IPFS node. Thread-safe. Its futures complete on its event loop, so their callbacks must
 * not block, and they fail when the node stops.
 */
public final class Node implements AutoCloseable {
  private final NodeSettings settings;
  private final RepoLock lock;
  private final Threads threads;
  private final Switchboard board;
  private final Loop loop;
  private final Swarm swarm;
  private final Announcer announcer;
  private final AtomicBoolean stopped = new AtomicBoolean();

  private Node(NodeSettings settings, RepoLock lock, Threads threads) {
    this.settings = settings;
    this.lock = lock;
    this.threads = threads;
    this.board = new Switchboard(settings, threads.eventLoop(), threads.disk());
    this.loop = board.loop;
    this.swarm = board.swarm;
    this.announcer = new Announcer(loop, board.dht, settings.dht(), settings.store()::has);
  }

  public static NodeBuilder builder() {
    return new NodeBuilder();
  }

  /** Reads the repo's config, and creates what is missing. */
  public static Node start(Path repo) throws IOException {
    return builder().repo(repo).start();
  }

  static Node start(NodeSettings settings, RepoLock lock, Threads threads) throws IOException {
    Node node = new Node(settings, lock, threads);
    try {
      node.board.start();
      return node;
    } catch (IOException | RuntimeException e) {
      node.close();
      throw e;
    }
  }

  /** The lower-level API that an agent uses, for example to send encoded Bitswap messages. */
  public Switchboard switchboard() {
    return board;
  }

  public PeerId id() {
    return settings.identity().id();
  }

  /** Where the node listens, as full multiaddrs, which end in the peer ID. */
  public List<String> addresses() {
    return swarm.own().listening().stream().map(address -> address + "/p2p/" + id()).toList();
  }

  public List<PeerId> peers() {
    return swarm.peers();
  }

  /** Completes once the peer is identified, and so is in the routing table if it belongs there. */
  public CompletableFuture<Void> connect(String multiaddr) {
    return loop.call(
        () -> {
          PeerAddress peer = Transports.parsePeer(multiaddr);
          return board.dialer.connect(peer).thenCompose(connected -> swarm.identified(peer.id()));
        });
  }

  public void disconnect(PeerId peer) {
    loop.execute(() -> swarm.disconnect(peer));
  }

  /** Keeps the connection limits from closing this peer. Configured peers are protected already. */
  public void protect(PeerId peer) {
    swarm.protect(peer);
  }

  /** Completes when the first bootstrap dials and lookups have ended, however they went. */
  public CompletableFuture<Void> joined() {
    return board.joined.copy();
  }

  public CompletableFuture<Void> refreshRouting() {
    return loop.call(board.dht::refresh);
  }

  /** Fails if no peer took the record. It is renewed while the node runs and has the block. */
  public CompletableFuture<Void> provide(Multihash key) {
    return loop.call(() -> announcer.provide(key));
  }

  /** Searches the DHT for other peers that provide the block. */
  public CompletableFuture<List<PeerAddress>> findProviders(Multihash key, int limit) {
    return loop.call(() -> board.dht.findProviders(key, limit, provider -> {}));
  }

  /** Stores a raw block. Like {@link #addFile}, it does not provide it. */
  public Cid put(byte[] data) throws IOException {
    Cid cid = Cid.ofRaw(data);
    store(cid, data);
    return cid;
  }

  public void put(Cid cid, byte[] data) throws IOException {
    if (!cid.multihash().matches(data)) {
      throw new IllegalArgumentException("the data does not hash to " + cid);
    }
    store(cid, data);
  }

  private void store(Cid cid, byte[] data) throws IOException {
    if (data.length > Block.MAX_BYTES) {
      throw new IllegalArgumentException(
          "a block has at most " + Block.MAX_BYTES + " bytes, not " + data.length);
    }
    settings.store().put(cid.multihash(), data);
    loop.execute(() -> board.bitswap.onStored(cid.multihash(), data));
  }

  public boolean has(Cid cid) {
    return settings.store().has(cid.multihash());
  }

  public void delete(Cid cid) throws IOException {
    settings.store().delete(cid.multihash());
  }

  /** Gives a verified block, or fails with a TimeoutException. The array must not be changed. */
  public CompletableFuture<byte[]> get(Cid cid, Duration deadline) {
    return read(cid, deadline, blocks -> blocks.get(cid));
  }

  public StoredFile addFile(InputStream in, int leafBytes) throws IOException {
    return FileImporter.add(in, leafBytes, this::store);
  }

  /**
   * Writes a UnixFS file's verified bytes in order, and gives their count. Unless the node keeps
   * its blocks on disk, the writes come from the event loop and must not block.
   */
  public CompletableFuture<Long> readFile(Cid root, OutputStream out, Duration deadline) {
    ReadAhead ahead = settings.readsLikeKubo() ? ReadAhead.KUBO : ReadAhead.USUAL;
    return read(
        root, deadline, blocks -> FileExporter.export(root, blocks, ahead, board.storage, out));
  }

  private <T> CompletableFuture<T> read(
      Cid root, Duration deadline, Function<Bitswap.Blocks, CompletableFuture<T>> reader) {
    return loop.call(
        () -> {
          CompletableFuture<T> result = board.bitswap.read(root, reader);
          loop.limit(result, deadline, () -> "getting " + root);
          if (settings.isFull() && !root.multihash().isIdentity()) {
            Futures.when(result, done -> announcer.provideOnce(root.multihash()), failure -> {});
          }
          return result;
        });
  }

  @Override
  public void close() {
    stop(false);
  }

  /**
   * Stops as a killed process would: unsent bytes are lost, and peers see their connections reset.
   */
  public void crash() {
    stop(true);
  }

  private void stop(boolean abruptly) {
    if (stopped.compareAndSet(false, true)) {
      board.stop();
      threads.stopAfter(() -> swarm.close(abruptly));
      lock.close();
    }
  }
}
