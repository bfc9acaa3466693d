package io.startrail.hooks.nabu;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.bitswap.BitswapHook;
import io.startrail.hooks.nabu.bitswap.Handover;
import io.startrail.hooks.nabu.bitswap.NabuBitswap;
import io.startrail.hooks.nabu.dht.DhtHook;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Slot;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** Wires one node to its cache when it starts, and undoes each step when it stops. */
final class NabuNode {
  private static final Duration HANDOVER_PERIOD = Duration.ofMillis(500);
  private static final String DHT_HOOK = "the DHT hook";
  private static final String BITSWAP_HOOK = "the Bitswap hook";

  private final HostApi api;
  private final Object instance;
  private final Nabu.NodeClass nodeClass;
  private final NodeListener listener;
  private final Guard guard;
  private final NodeContext node;
  private final Deque<Runnable> undo = new ConcurrentLinkedDeque<>();

  NabuNode(HostApi api, Object instance, NodeListener listener) {
    this.api = api;
    this.instance = instance;
    this.listener = listener;
    nodeClass = api.isInstance(Nabu.IPFS.type(), instance) ? Nabu.IPFS : Nabu.PEER;
    guard = new Guard(listener);
    node = NodeContext.of(api, guard, api.call(nodeClass.host(), instance));
  }

  void attach(Path repo) {
    undo.push(node.workers()::close);
    try {
      fill(Weave.STOP, instance, this::detach);
      wire(repo);
    } catch (Throwable e) {
      detach();
      throw e;
    }
  }

  private void wire(Path repo) {
    Object kademlia = api.call(nodeClass.dht(), instance);
    Object engine = api.call(Nabu.DHT_ENGINE_OF, kademlia);
    Memory memory = new Memory();
    Network network =
        new Network(
            node, engine, listener.repoOf(repo), api.call(nodeClass.announced(), instance), memory);
    NabuBitswap bitswap = bitswapOrNull(memory);

    Set<Hook> hooks = bitswap == null ? Set.of(Hook.DHT) : Set.of(Hook.DHT, Hook.BITSWAP);
    NodeListener.Attachment attachment =
        listener.started(
            new NodeListener.Node(NabuBinding.HOST_NAME, repo, hooks),
            new NabuHost(node.self(), network, memory, bitswap));
    undo.push(attachment::close);
    Tap tap = attachment.tap();

    network.start(attachment, undo::push);
    hookDht(new DhtHook(node, network.dht, network.ends, network.addresses, tap), kademlia, engine);
    if (bitswap != null) {
      wireBitswap(bitswap, network, tap);
    }
  }

  private void hookDht(DhtHook hook, Object kademlia, Object engine) {
    fill(
        NabuAdvice.DHT_REQUEST,
        engine,
        (request, peer) -> guard.get(DHT_HOOK, request, () -> hook.onRequest(request, peer)));
    fill(
        NabuAdvice.DHT_STREAM,
        engine,
        (request, stream) -> guard.get(DHT_HOOK, stream, () -> hook.keptOpen(request, stream)));
    fill(
        NabuAdvice.PROVIDED_KEY,
        kademlia,
        key -> guard.get(DHT_HOOK, key, () -> hook.keyToProvide(key)));
    fill(
        NabuAdvice.PROVIDER_RECORD,
        kademlia,
        record -> guard.get(DHT_HOOK, record, () -> hook.recordToProvide(record)));
  }

  private void wireBitswap(NabuBitswap bitswap, Network network, Tap tap) {
    BitswapHook hook = new BitswapHook(node, network.peers, network.ends, bitswap, tap);
    fill(
        NabuAdvice.BITSWAP_MESSAGE,
        bitswap.engine(),
        (message, stream) ->
            guard.get(BITSWAP_HOOK, List.of(message), () -> hook.onMessage(message, stream)));
    fill(
        NabuAdvice.BITSWAP_STREAM,
        bitswap.handler(),
        stream -> guard.run(BITSWAP_HOOK, () -> hook.onStream(stream)));
    node.workers().every(HANDOVER_PERIOD, new Handover(node, bitswap.engine(), tap)::run);
  }

  // The node's own field for it is gone from later versions.
  private @Nullable NabuBitswap bitswapOrNull(Memory memory) {
    return api.call(Libp2p.HOST_PROTOCOLS, node.host()).stream()
        .filter(protocol -> api.isInstance(Nabu.BITSWAP, protocol))
        .findFirst()
        .map(protocol -> new NabuBitswap(node, protocol, memory))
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
