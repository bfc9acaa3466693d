package io.startrail.hooks.nabu;

import io.startrail.cache.port.Host;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** Wires one node to its cache when it starts, and undoes each step when it stops. */
final class NabuNode {
  private static final Duration HANDOVER_PERIOD = Duration.ofMillis(500);
  private static final Duration ADDRESS_PERIOD = Duration.ofSeconds(1);

  private final HostApi api;
  private final Object node;
  private final Nabu.NodeClass nodeClass;
  private final NodeListener listener;
  private final Guard guard;
  private final Object host;
  private final Workers workers;
  private final Names names;
  private final Peers peers;
  private final Deque<Runnable> undo = new ConcurrentLinkedDeque<>();

  NabuNode(HostApi api, Object node, NodeListener listener) {
    this.api = api;
    this.node = node;
    this.listener = listener;
    nodeClass = api.isInstance(Nabu.IPFS.type(), node) ? Nabu.IPFS : Nabu.PEER;
    guard = new Guard(listener);
    host = api.call(nodeClass.host(), node);
    workers = new Workers(guard);
    names = new Names(api);
    peers = new Peers(api, names, guard, host);
  }

  void attach(Path repo) {
    undo.push(workers::close);
    try {
      fill(Weave.STOP, node, this::detach);
      wire(repo);
    } catch (Throwable e) {
      detach();
      throw e;
    }
  }

  private void wire(Path repo) {
    Object kademlia = api.call(nodeClass.dht(), node);
    Object bitswap = bitswapOrNull();
    OwnRecord own = new OwnRecord(api, host, api.call(nodeClass.announced(), node));
    Dialler dialler = new Dialler(api, names, host, peers, workers);
    Dht dht = new Dht(api, names, kademlia, own, dialler, workers);
    NabuBitswap blocks =
        bitswap == null ? null : new NabuBitswap(api, names, guard, bitswap, workers);

    Host port = new NabuHost(own.peer(), peers, dht, blocks);
    Set<Hook> hooks = blocks == null ? Set.of(Hook.DHT) : Set.of(Hook.DHT, Hook.BITSWAP);
    NodeListener.Attachment attachment =
        listener.started(new NodeListener.Node(NabuBinding.HOST_NAME, repo, hooks), port);
    undo.push(attachment::close);
    Tap tap = attachment.tap();

    undo.push(peers.watch(tap::onDisconnect));
    DhtHook dhtHook = new DhtHook(api, names, own, tap);
    fill(
        NabuAdvice.DHT,
        api.call(Nabu.DHT_ENGINE_OF, kademlia),
        (request, peer) -> guard.get("the DHT hook", request, () -> dhtHook.apply(request, peer)));
    if (bitswap != null && blocks != null) {
      wireBitswap(bitswap, blocks, own, tap);
    }
  }

  private void wireBitswap(Object bitswap, NabuBitswap blocks, OwnRecord own, Tap tap) {
    BitswapHook hook = new BitswapHook(api, names, own.peer(), peers, blocks, tap);
    fill(
        NabuAdvice.BITSWAP,
        blocks.engine(),
        (message, stream) ->
            guard.get(
                "the Bitswap hook",
                Optional.<List<Object>>empty(),
                () -> hook.apply(message, stream)));
    fill(
        NabuAdvice.STREAM,
        api.call(Nabu.BINDING_PROTOCOL, bitswap),
        stream -> guard.run("the Bitswap hook", () -> hook.opened(stream)));
    workers.every(ADDRESS_PERIOD, own::refreshIfDue);
    Handover handover = new Handover(api, host, blocks.engine(), tap, workers);
    workers.every(HANDOVER_PERIOD, handover::run);
  }

  // The node's own field for it is gone from later versions.
  private @Nullable Object bitswapOrNull() {
    return api.call(Nabu.HOST_PROTOCOLS, host).stream()
        .filter(protocol -> api.isInstance(Nabu.BITSWAP, protocol))
        .findFirst()
        .orElse(null);
  }

  private <T> void fill(Slot<T> slot, Object woven, T handler) {
    slot.set(woven, handler);
    undo.push(() -> slot.set(woven, null));
  }

  // Nabu's shutdown hook keeps a stopped node for ever, so nothing of ours may hang from it.
  private void detach() {
    for (Runnable step = undo.poll(); step != null; step = undo.poll()) {
      guard.run("stopping", step);
    }
  }
}
