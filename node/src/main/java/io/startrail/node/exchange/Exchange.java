package io.startrail.node.exchange;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.store.Storage;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Bitswap 1.2.0 for one node. For the event loop only, but for {@link #wants}. */
public final class Exchange {
  static final Protocol PROTOCOL = Protocol.prefixed("/ipfs/bitswap/1.2.0", Message.MAX_BYTES);

  private final Storage storage;
  private final boolean sharing;
  private final Outboxes outboxes;
  private final Server server;
  private final Client client;

  /** Gives verified blocks, from the store or else the network. */
  public interface Blocks {
    CompletableFuture<byte[]> get(Cid cid);
  }

  /**
   * Serves the protocol on the swarm.
   *
   * @param sharing whether the node serves blocks, and keeps those it fetches
   * @param inbox gets each frame from any stream, and passes it on to {@link #receive}
   */
  public Exchange(
      Loop loop,
      Swarm swarm,
      DhtClient dht,
      Storage storage,
      boolean sharing,
      BlockListener listener,
      BiConsumer<PeerId, byte[]> inbox) {
    Protocol.Receiver receiver = (stream, frame) -> inbox.accept(stream.peer(), frame);
    this.storage = storage;
    this.sharing = sharing;
    this.outboxes = new Outboxes(loop, swarm, receiver);
    this.server = new Server(loop, storage, outboxes, sharing);
    this.client = new Client(loop, swarm, dht, outboxes, listener);
    swarm.serve(PROTOCOL, receiver);
  }

  public void receive(PeerId peer, Message message) {
    server.onWants(peer, message);
    client.onReplies(peer, message);
  }

  /** Sends a frame that someone else encoded, in call order. */
  public CompletableFuture<Void> sendRaw(PeerId peer, byte[] frame) {
    return outboxes.send(peer, Outboxes.Lane.RAW, frame);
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
    if (storage.sizeOf(key) < 0) {
      return fetch(session, cid);
    }
    return storage
        .read(key)
        .thenCompose(
            stored -> stored.isPresent() ? completedFuture(stored.get()) : fetch(session, cid));
  }

  private CompletableFuture<byte[]> fetch(Session session, Cid cid) {
    CompletableFuture<byte[]> fetched = session.fetch(cid);
    if (!sharing) {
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
