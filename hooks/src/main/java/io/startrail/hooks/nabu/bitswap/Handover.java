package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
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
public final class Handover {
  private static final int MAX_SCANNED = 16_384;
  private static final Duration READ_LIMIT = Duration.ofSeconds(30);

  private final HostApi api;
  private final Object engine;
  private final Tap tap;
  private final Workers workers;
  private final Pool thread;
  private final Object streamFromSelf;
  private final Set<Object> hostsWants;

  /** Wants that outlived their block: Nabu takes only sha2-256, and its store only some codecs. */
  private final Set<Object> refused = new HashSet<>();

  private CompletableFuture<Long> round = CompletableFuture.completedFuture(0L);

  public Handover(NodeContext node, Object engine, Tap tap) {
    this.api = node.api();
    this.engine = engine;
    this.tap = tap;
    this.workers = node.workers();
    thread = workers.newPool("handover", 1);
    Object self = api.call(Libp2p.HOST_PEER, node.host());
    streamFromSelf = api.implement(Libp2p.STREAM_PEER, arguments -> self);
    hostsWants = api.call(Nabu.ENGINE_WANTS, engine).keySet();
  }

  /** Starts a round, unless one is under way. */
  public void run() {
    if (round.isDone() && !hostsWants.isEmpty() && tap.listening()) {
      round = thread.call(this::deliverCached);
    }
  }

  private long deliverCached() {
    refused.retainAll(hostsWants);
    return hostsWants.stream().limit(MAX_SCANNED).filter(this::deliver).count();
  }

  private boolean deliver(Object want) {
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
      // The counter is for replies, and a block draws none.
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
