package io.startrail.node.exchange;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.store.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Bitswap 1.2.0 for one node: its client and its server. Only {@link #wants} and {@link
 * #sendBlocks} may be called off the event loop.
 */
public final class Bitswap {
  static final Protocol PROTOCOL = Protocol.prefixed("/ipfs/bitswap/1.2.0", Message.MAX_BYTES);

  private static final Duration LOCAL_READ_TIMEOUT = Duration.ofSeconds(5);

  private final Loop loop;
  private final Storage storage;
  private final Function<Cid, CompletableFuture<Optional<byte[]>>> local;
  private final boolean sharing;
  private final MessageSender sender;
  private final BitswapServer server;
  private final BitswapClient client;

  /** Gives verified blocks, from the store or else the network. */
  public interface Blocks {
    CompletableFuture<byte[]> get(Cid cid);
  }

  /**
   * Serves the protocol on the swarm.
   *
   * @param sharing whether the node serves blocks, and keeps those it fetches
   * @param likeKubo null unless the node is to read as Kubo does
   * @param local gives a block that needs no fetching, which may be from outside the store
   * @param inbox gets each encoded message, and passes what the node should see on to {@link
   *     #receive}
   */
  public Bitswap(
      Loop loop,
      Swarm swarm,
      DhtClient dht,
      Storage storage,
      boolean sharing,
      BlockListener listener,
      @Nullable KuboPeers likeKubo,
      Function<Cid, CompletableFuture<Optional<byte[]>>> local,
      BiConsumer<PeerId, byte[]> inbox) {
    Protocol.Receiver receiver =
        (stream, frame) -> {
          noteUse(stream, Contents.of(frame));
          inbox.accept(stream.peer(), frame);
        };
    this.loop = loop;
    this.storage = storage;
    this.local = local;
    this.sharing = sharing;
    this.sender = new MessageSender(loop, swarm, receiver);
    this.server = new BitswapServer(loop, storage, sender, sharing);
    this.client = new BitswapClient(loop, swarm, dht, sender, listener, likeKubo);
    swarm.serve(PROTOCOL, receiver);
  }

  private static void noteUse(MessageStream stream, Contents received) {
    if (received.blocks()) {
      stream.noteBlocks();
    }
    if (received.wants()) {
      stream.noteWants();
    }
  }

  public void receive(PeerId peer, Message message) {
    server.onWants(peer, message);
    client.onReplies(peer, message);
  }

  /** Sends a message that an agent has encoded. */
  public CompletableFuture<Void> sendRaw(PeerId peer, byte[] frame) {
    return sender.send(peer, MessageSender.Traffic.RAW, frame);
  }

  /** Lends the encoder a buffer outside the heap, and sends the blocks that it writes there. */
  public CompletableFuture<Void> sendBlocks(
      PeerId peer, int mostBytes, Consumer<ByteBuffer> encoder) {
    ByteBuf buffer = ByteBufAllocator.DEFAULT.directBuffer(mostBytes, mostBytes);
    try {
      ByteBuffer view = buffer.nioBuffer(0, mostBytes).slice();
      encoder.accept(view);
      buffer.writerIndex(view.position());
    } catch (RuntimeException | Error e) {
      buffer.release();
      throw e;
    }
    // The send may be cancelled, or the node stopped, before the loop has taken the buffer.
    AtomicBoolean taken = new AtomicBoolean();
    CompletableFuture<Void> sent =
        loop.call(
            () ->
                taken.getAndSet(true)
                    ? failedFuture(new CancellationException())
                    : sender.send(peer, MessageSender.Traffic.RAW, Frame.ofBlocks(buffer)));
    Futures.after(
        sent,
        () -> {
          if (!taken.getAndSet(true)) {
            buffer.release();
          }
        });
    return sent;
  }

  public boolean wants(Multihash key) {
    return client.wants(key);
  }

  /** Gives a block that has just been put in the store to all who were waiting for it. */
  public void onStored(Multihash key, byte[] data) {
    server.onStored(key);
    client.onStored(key, data);
  }

  /** Runs a read of related blocks in one session, which lasts until the returned future ends. */
  public <T> CompletableFuture<T> read(Cid root, Function<Blocks, CompletableFuture<T>> reader) {
    try {
      Session session = client.open(root.multihash());
      CompletableFuture<T> result = reader.apply(cid -> load(session, cid));
      Futures.after(result, session::close);
      return result;
    } catch (IOException tooMany) {
      return failedFuture(tooMany);
    }
  }

  private CompletableFuture<byte[]> load(Session session, Cid cid) {
    Multihash key = cid.multihash();
    if (key.isIdentity()) {
      return completedFuture(key.digest());
    }
    if (!key.isVerifiable()) {
      return failedFuture(new IOException(cid + " uses a hash that this node cannot verify"));
    }
    return readLocal(cid)
        .thenCompose(
            found ->
                keep(
                    cid,
                    found
                        .map(CompletableFuture::completedFuture)
                        .orElseGet(() -> session.fetch(cid))));
  }

  /**
   * A block that is not in the store may come from an agent's cache. If that read fails or is slow,
   * the block counts as missing and is fetched.
   */
  private CompletableFuture<Optional<byte[]>> readLocal(Cid cid) {
    CompletableFuture<Optional<byte[]>> read = local.apply(cid);
    if (read.isDone() && !read.isCompletedExceptionally()) {
      return read;
    }
    CompletableFuture<Optional<byte[]>> onLoop =
        read.whenCompleteAsync((found, failure) -> {}, loop);
    if (storage.sizeOf(cid.multihash()) >= 0) {
      return onLoop;
    }
    loop.limit(onLoop, loop.unhurried(LOCAL_READ_TIMEOUT), () -> "reading " + cid);
    return onLoop.exceptionally(failure -> Optional.empty());
  }

  private CompletableFuture<byte[]> keep(Cid cid, CompletableFuture<byte[]> fetched) {
    if (!sharing || (fetched.isDone() && storage.sizeOf(cid.multihash()) >= 0)) {
      return fetched.copy();
    }
    return fetched
        .thenCompose(data -> storage.write(cid.multihash(), data))
        .thenApply(
            data -> {
              onStored(cid.multihash(), data);
              return data;
            });
  }

  public void onConnected() {
    client.schedule();
  }

  public void onDisconnected(PeerId peer) {
    server.forget(peer);
    client.onDisconnected(peer);
  }
}
