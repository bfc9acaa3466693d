package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What the cache needs of one node's Bitswap: it sends messages, and asks what Nabu wants, what it
 * holds and who may read it.
 */
public final class NabuBitswap {
  /** What is kept for a connection from its first Bitswap message until it closes. */
  record ConnectionState(InboundStreams inbound, Sender sender, StoreResponder responder) {}

  private static final long LIBP2P_KEY = 0x72;
  private static final Duration AUTHORISER_LIMIT = Duration.ofSeconds(10);
  private static final Duration SEND_LIMIT = Duration.ofSeconds(60);

  private final HostApi api;
  private final Converter converter;
  private final Guard guard;
  private final Workers workers;
  private final Object protocol;
  private final Object engine;
  private final HostStore store;
  private final Object authoriser;
  private final Pool authoriserPool;
  private final Map<Object, ?> hostsWants;
  private final StreamQuota quota;
  private final ResponderMemory responderMemory;
  private final Map<PeerConnection, ConnectionState> states = new ConcurrentHashMap<>();
  private volatile boolean askedForUnparsableCid;

  public NabuBitswap(
      HostApi api,
      Converter converter,
      Guard guard,
      Workers workers,
      Object protocol,
      Memory memory) {
    this.api = api;
    this.converter = converter;
    this.guard = guard;
    this.workers = workers;
    this.protocol = protocol;
    engine = api.call(Nabu.BITSWAP_ENGINE_OF, protocol);
    store = new HostStore(api, converter, workers, api.call(Nabu.ENGINE_STORE, engine));
    authoriser = api.call(Nabu.ENGINE_AUTHORISER, engine);
    authoriserPool = workers.newPool("authoriser", 2);
    hostsWants = api.call(Nabu.ENGINE_WANTS, engine);
    quota = new StreamQuota(api, engine);
    responderMemory = new ResponderMemory(memory);
  }

  public Object engine() {
    return engine;
  }

  /** Nabu's {@code BitswapProtocol}, which is told of each stream that a peer opens. */
  public Object handler() {
    return api.call(Libp2p.BINDING_PROTOCOL, protocol);
  }

  StreamQuota quota() {
    return quota;
  }

  /** Whether the agent has ever asked for a CID that Nabu cannot parse, and would throw on. */
  boolean askedForUnparsableCid() {
    return askedForUnparsableCid;
  }

  ConnectionState stateOf(PeerConnection connection) {
    ConnectionState state = states.get(connection);
    if (state == null) {
      state = states.computeIfAbsent(connection, this::newState);
      StoreResponder responder = state.responder();
      connection.onClose(
          () -> {
            states.remove(connection);
            responder.clear();
          });
    }
    return state;
  }

  private ConnectionState newState(PeerConnection connection) {
    InboundStreams inbound = new InboundStreams(api);
    Sender sender = new Sender(api, guard, connection, inbound, protocol, quota);
    StoreResponder.Reader reader =
        new StoreResponder.Reader() {
          @Override
          public CompletableFuture<Boolean> mayRead(Cid cid) {
            return workers.within(
                AUTHORISER_LIMIT, NabuBitswap.this.mayRead(connection.peer(), cid));
          }

          @Override
          public CompletableFuture<Void> send(Message message) {
            CompletableFuture<Void> sent = sender.send(message.encode());
            workers.unlessDone(sent, SEND_LIMIT, () -> sent.cancel(false));
            return sent;
          }
        };
    return new ConnectionState(inbound, sender, new StoreResponder(store, reader, responderMemory));
  }

  public CompletableFuture<Void> send(PeerConnection connection, Message message) {
    for (Want want : message.wants()) {
      if (!askedForUnparsableCid && converter.nabuCid(want.cid()) == null) {
        askedForUnparsableCid = true;
      }
    }
    return stateOf(connection).sender().send(message.encode());
  }

  public boolean wants(Cid cid) {
    Object nabuCid = hostsWants.isEmpty() ? null : converter.nabuCid(cid);
    return nabuCid != null && hostsWants.containsKey(api.call(Nabu.WANT_OF, nabuCid));
  }

  /**
   * For a codec that Nabu does not know, such as dag-json, the authoriser is asked about the raw
   * CID, by which the peer could have the same bytes. For an unknown hash it cannot be asked, so
   * the answer is no.
   */
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    Object exact = converter.nabuCid(cid);
    Object block = exact != null ? exact : converter.nabuCid(Cid.v1(Cid.RAW, cid.multihash()));
    Object reader = converter.nabuCid(Cid.v1(LIBP2P_KEY, peer.multihash()));
    if (block == null || reader == null) {
      return CompletableFuture.completedFuture(false);
    }
    return authoriserPool.begin(() -> api.call(Nabu.ALLOW_READ, authoriser, block, reader, ""));
  }

  /** Fails if Nabu's own store lacks the block. */
  public CompletableFuture<byte[]> readOwn(Cid cid) {
    return Futures.flatMap(
        store.held(List.of(Cid.v1(cid.codec(), cid.multihash()))),
        held ->
            held.isEmpty()
                ? CompletableFuture.failedFuture(new NoSuchElementException("Nabu lacks " + cid))
                : store.read(held.get(0)));
  }

  public CompletableFuture<Boolean> holds(Multihash key) {
    return store.holds(key);
  }
}
