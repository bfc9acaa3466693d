package io.startrail.hooks.nabu;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A node's Bitswap: sending through it, and asking its wants, its store and its authoriser. */
final class NabuBitswap {
  private static final long LIBP2P_KEY = 0x72;

  private final HostApi api;
  private final Names names;
  private final Guard guard;
  private final Object protocol;
  private final Workers workers;
  private final Object engine;
  private final HostStore store;
  private final Object authoriser;
  private final Map<Object, ?> hostsWants;
  private final Quota quota;
  private volatile boolean askedForUnnameable;

  NabuBitswap(HostApi api, Names names, Guard guard, Object protocol, Workers workers) {
    this.api = api;
    this.names = names;
    this.guard = guard;
    this.protocol = protocol;
    this.workers = workers;
    engine = api.call(Nabu.BITSWAP_ENGINE_OF, protocol);
    store = new HostStore(api, names, workers, api.call(Nabu.ENGINE_STORE, engine));
    authoriser = api.call(Nabu.ENGINE_AUTHORISER, engine);
    hostsWants = api.call(Nabu.ENGINE_WANTS, engine);
    quota = new Quota(api, engine);
  }

  Object engine() {
    return engine;
  }

  Quota quota() {
    return quota;
  }

  /** Whether the agent's wants may have drawn replies that Nabu would throw on. */
  boolean askedForUnnameable() {
    return askedForUnnameable;
  }

  CompletableFuture<Void> send(Link link, Message message) {
    for (Want want : message.wants()) {
      if (!askedForUnnameable && names.cid(want.cid()) == null) {
        askedForUnnameable = true;
      }
    }
    return link.sender(unused -> new Sender(api, guard, link, protocol, quota))
        .send(message.encode());
  }

  boolean wants(Cid cid) {
    Object named = hostsWants.isEmpty() ? null : names.cid(cid);
    return named != null && hostsWants.containsKey(api.call(Nabu.WANT_OF, named));
  }

  /** No for a CID that Nabu cannot name, because the authoriser cannot be asked about it. */
  CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    Object block = names.cid(cid);
    Object reader = names.cid(Cid.v1(LIBP2P_KEY, peer.multihash()));
    if (block == null || reader == null) {
      return CompletableFuture.completedFuture(false);
    }
    return workers.begin(() -> api.call(Nabu.ALLOW_READ, authoriser, block, reader, ""));
  }

  CompletableFuture<Boolean> holds(Multihash key) {
    return store.holds(key);
  }
}
