package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Names;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A node's Bitswap: sending through it, and asking its wants, its store and its authoriser. */
public final class NabuBitswap {
  private static final long LIBP2P_KEY = 0x72;
  private static final Duration VERDICT_LIMIT = Duration.ofSeconds(10);
  private static final Duration SEND_LIMIT = Duration.ofSeconds(60);

  private final NodeContext node;
  private final HostApi api;
  private final Names names;
  private final Object protocol;
  private final Object engine;
  private final HostStore store;
  private final Object authoriser;
  private final Pool verdicts;
  private final Map<Object, ?> hostsWants;
  private final Quota quota;
  private final Allowance allowance;
  private final Map<Link, Session> sessions = new ConcurrentHashMap<>();
  private volatile boolean askedForUnnameable;

  public NabuBitswap(NodeContext node, Object protocol, Memory memory) {
    this.node = node;
    this.api = node.api();
    this.names = node.names();
    this.protocol = protocol;
    engine = api.call(Nabu.BITSWAP_ENGINE_OF, protocol);
    store = new HostStore(node, api.call(Nabu.ENGINE_STORE, engine));
    authoriser = api.call(Nabu.ENGINE_AUTHORISER, engine);
    verdicts = node.workers().newPool("authoriser", 2);
    hostsWants = api.call(Nabu.ENGINE_WANTS, engine);
    quota = new Quota(api, engine);
    allowance = new Allowance(memory);
  }

  public Object engine() {
    return engine;
  }

  public Object handler() {
    return api.call(Libp2p.BINDING_PROTOCOL, protocol);
  }

  Quota quota() {
    return quota;
  }

  /** Whether the agent's wants may have drawn replies that Nabu would throw on. */
  boolean askedForUnnameable() {
    return askedForUnnameable;
  }

  Session sessionOf(Link link) {
    Session session = sessions.get(link);
    if (session == null) {
      session = sessions.computeIfAbsent(link, this::newSession);
      Delivery delivery = session.delivery();
      Futures.whenDone(
          api.call(Libp2p.CLOSED, link.connection()),
          () -> {
            sessions.remove(link);
            delivery.clear();
          });
    }
    return session;
  }

  private Session newSession(Link link) {
    Inlets inlets = new Inlets(api);
    Sender sender = new Sender(api, node.guard(), link.connection(), inlets, protocol, quota);
    Delivery.Reader reader =
        new Delivery.Reader() {
          @Override
          public CompletableFuture<Boolean> mayRead(Cid cid) {
            return node.workers().within(VERDICT_LIMIT, NabuBitswap.this.mayRead(link.peer(), cid));
          }

          @Override
          public CompletableFuture<Void> send(Message message) {
            CompletableFuture<Void> sent = sender.send(message.encode());
            node.workers().unlessDone(sent, SEND_LIMIT, () -> sent.cancel(false));
            return sent;
          }
        };
    return new Session(inlets, sender, new Delivery(store, reader, allowance));
  }

  public CompletableFuture<Void> send(Link link, Message message) {
    for (Want want : message.wants()) {
      if (!askedForUnnameable && names.cid(want.cid()) == null) {
        askedForUnnameable = true;
      }
    }
    return sessionOf(link).sender().send(message.encode());
  }

  public boolean wants(Cid cid) {
    Object named = hostsWants.isEmpty() ? null : names.cid(cid);
    return named != null && hostsWants.containsKey(api.call(Nabu.WANT_OF, named));
  }

  /**
   * For a codec that Nabu cannot name, such as dag-json, the authoriser is asked about the raw CID,
   * by which the peer could have the same bytes. For an unknown hash it cannot be asked: no.
   */
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    Object exact = names.cid(cid);
    Object block = exact != null ? exact : names.cid(Cid.v1(Cid.RAW, cid.multihash()));
    Object reader = names.cid(Cid.v1(LIBP2P_KEY, peer.multihash()));
    if (block == null || reader == null) {
      return CompletableFuture.completedFuture(false);
    }
    return verdicts.begin(() -> api.call(Nabu.ALLOW_READ, authoriser, block, reader, ""));
  }

  public CompletableFuture<Boolean> holds(Multihash key) {
    return store.holds(key);
  }
}
