package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.weave.HostApi;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gives Nabu the cached blocks that it is waiting for, as if a peer had sent them. A v0.8.1 peer
 * sends a block to each peer ID once only, so after the agent has had it Nabu would wait for ever.
 */
public final class BlockInjector {
  private static final int MAX_SCANNED = 16_384;
  private static final Duration READ_LIMIT = Duration.ofSeconds(30);

  private final HostApi api;
  private final Object engine;
  private final Tap tap;
  private final Workers workers;
  private final Pool thread;
  private final Object streamFromSelf;
  private final Set<Object> hostsWants;

  /**
   * Wants that stayed open after Nabu was given their block, and are not tried again. Nabu takes
   * only sha2-256, and its store only some codecs.
   */
  private final Set<Object> refused = new HashSet<>();

  public BlockInjector(HostApi api, Workers workers, Object engine, Object ownPeerId, Tap tap) {
    this.api = api;
    this.engine = engine;
    this.tap = tap;
    this.workers = workers;
    thread = workers.newPool("inject", 1);
    streamFromSelf = api.implement(Libp2p.STREAM_PEER, arguments -> ownPeerId);
    hostsWants = api.call(Nabu.ENGINE_WANTS, engine).keySet();
  }

  /** Goes through Nabu's wants once, and gives how many blocks it got. Calls must not overlap. */
  public CompletableFuture<Long> injectCached() {
    return !hostsWants.isEmpty() && tap.listening()
        ? thread.call(this::injectAll)
        : CompletableFuture.completedFuture(0L);
  }

  private long injectAll() {
    refused.retainAll(hostsWants);
    return hostsWants.stream().limit(MAX_SCANNED).filter(this::inject).count();
  }

  private boolean inject(Object want) {
    Cid cid = refused.contains(want) ? null : publicCidOrNull(want);
    if (cid == null || !tap.provides(cid.multihash().toBytes())) {
      return false;
    }
    Block block = workers.within(READ_LIMIT, tap.read(cid)).join();
    if (block == null || !hostsWants.contains(want)) {
      return false;
    }
    try {
      Object message = api.call(Nabu.MESSAGE_OF, Message.ofBlocks(List.of(block)).encode());
      // The last argument counts the bytes of Nabu's reply, and a block gets no reply.
      api.call(Nabu.RECEIVE_MESSAGE, engine, message, streamFromSelf, null);
      return true;
    } finally {
      if (hostsWants.contains(want)) {
        refused.add(want);
      }
    }
  }

  private @Nullable Cid publicCidOrNull(Object want) {
    try {
      return api.call(Nabu.WANT_AUTH, want).isPresent()
          ? null
          : Cid.decode(api.call(Nabu.CID_BYTES, api.call(Nabu.WANT_CID, want)));
    } catch (MalformedException e) {
      return null;
    }
  }
}
