package io.startrail.hooks.nabu;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.nabu.bitswap.BitswapHook;
import io.startrail.hooks.nabu.bitswap.BlockInjector;
import io.startrail.hooks.nabu.bitswap.NabuBitswap;
import io.startrail.hooks.nabu.dht.DhtHook;
import io.startrail.hooks.nabu.dht.DhtReplies;
import io.startrail.hooks.nabu.dht.DhtThread;
import io.startrail.hooks.nabu.dht.DualDht;
import io.startrail.hooks.nabu.dht.LanServer;
import io.startrail.hooks.nabu.dht.NabuTables;
import io.startrail.hooks.nabu.dht.NabuTransport;
import io.startrail.hooks.nabu.identify.AnnounceConfig;
import io.startrail.hooks.nabu.identify.DhtOffer;
import io.startrail.hooks.nabu.identify.IdentifyClient;
import io.startrail.hooks.nabu.identify.IdentifyEditor;
import io.startrail.hooks.nabu.identify.NabuAddresses;
import io.startrail.hooks.nabu.identify.Reachability;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.nabu.net.KeepAlive;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.nabu.net.Streams;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Attaches the agent to one Nabu node. The constructor builds the parts and changes nothing in
 * Nabu. {@link #attach} starts the cache and fills the hooks' slots, and each of its steps is
 * undone when the node stops.
 */
final class NabuNode {
  private static final Duration PERIOD = Duration.ofMillis(500);
  private static final String DHT_HOOK = "the DHT hook";
  private static final String BITSWAP_HOOK = "the Bitswap hook";

  private final HostApi api;
  private final Object instance;
  private final Path repo;
  private final NodeListener listener;
  private final Guard guard;
  private final Converter converter;
  private final Workers workers;
  private final Libp2pHost host;
  private final Memory memory = new Memory();

  private final OpenConnections connections;
  private final StreamEnds ends;
  private final Streams streams;
  private final KeepAlive keepAlive;

  private final AnnounceConfig config;
  private final NabuAddresses addresses;
  private final DhtOffer offer;
  private final IdentifyEditor identity;
  private final IdentifyClient identify;
  private final Reachability reachability;

  private final Object kademlia;
  private final DualDht dht;
  private final @Nullable NabuBitswap bitswap;

  private final Deque<Runnable> undo = new ConcurrentLinkedDeque<>();

  /** The instance is Nabu's {@code EmbeddedIpfs} or {@code EmbeddedPeer}, about to start. */
  NabuNode(HostApi api, Object instance, Path repo, NodeListener listener) {
    this.api = api;
    this.instance = instance;
    this.repo = repo;
    this.listener = listener;
    Nabu.NodeClass nodeClass = api.isInstance(Nabu.IPFS.type(), instance) ? Nabu.IPFS : Nabu.PEER;
    guard = new Guard(listener);
    converter = new Converter(api);
    workers = new Workers(guard);
    host = new Libp2pHost(api, converter, guard, api.call(nodeClass.host(), instance));

    connections = new OpenConnections(api, converter, guard, host);
    ends = new StreamEnds(api, guard, host);
    streams = new Streams(api, guard, host, ends);
    keepAlive = new KeepAlive(connections, streams);

    config = new AnnounceConfig(listener.repoOf(repo));
    config.reloadIfChanged();
    addresses = new NabuAddresses(host, config, api.call(nodeClass.announced(), instance));
    offer = new DhtOffer(host.self(), workers, connections, streams, config, addresses);
    identity = new IdentifyEditor(api, host, addresses, offer);
    identify = new IdentifyClient(workers, streams, identity, DualDht.PROTOCOLS);
    reachability = new Reachability(connections, addresses, identity, identify, offer);

    kademlia = api.call(nodeClass.dht(), instance);
    dht = newDht();
    // Later versions of Nabu have no field for Bitswap, so it is sought among the protocols.
    bitswap =
        host.protocol(Nabu.BITSWAP)
            .map(protocol -> new NabuBitswap(api, converter, guard, workers, protocol, memory))
            .orElse(null);
  }

  private DualDht newDht() {
    Pool blockingCalls = workers.newPool("network", 2);
    Dialler dialler = new Dialler(api, host, blockingCalls, connections);
    DhtThread thread = new DhtThread(workers.newScheduler("dht", "the DHT"), guard);
    NabuTransport transport =
        new NabuTransport(host.self(), thread, connections, dialler, streams, addresses);
    NabuTables tables =
        new NabuTables(api, converter, blockingCalls, dhtEngine(), host.self(), connections);
    DualDht built = new DualDht(transport, thread, tables, connections, memory);
    dialler.closeLast(built::inTable);
    return built;
  }

  private Object dhtEngine() {
    return api.call(Nabu.DHT_ENGINE_OF, kademlia);
  }

  void attach() {
    undo.push(workers::close);
    try {
      fill(Weave.STOP, instance, this::detach);
      NodeListener.Attachment cache = startCache();
      Tap tap = cache.tap();
      DhtReplies replies = dht.replies(tap);
      startAdvertising(cache, new LanServer(connections, streams, replies, tap));
      watchConnections(tap);
      startMaintenance(tap);
      hookDht(new DhtHook(api, converter, replies, connections, ends, addresses, tap));
      if (bitswap != null) {
        hookBitswap(bitswap, tap);
      }
    } catch (Throwable e) {
      detach();
      throw e;
    }
  }

  private NodeListener.Attachment startCache() {
    Set<Hook> hooks = bitswap == null ? Set.of(Hook.DHT) : Set.of(Hook.DHT, Hook.BITSWAP);
    NodeListener.Attachment cache =
        listener.started(
            new NodeListener.Node(NabuBinding.HOST_NAME, repo, hooks),
            new NabuHost(
                host.self(),
                connections,
                keepAlive,
                reachability,
                addresses,
                dht,
                memory,
                bitswap));
    undo.push(cache::close);
    return cache;
  }

  private void startAdvertising(NodeListener.Attachment cache, LanServer lanServer) {
    Advertiser advertiser = new Advertiser(config, addresses, offer, identity, identify, lanServer);
    undo.push(advertiser::stop);
    workers.every(PERIOD, () -> advertiser.update(cache));
  }

  private void watchConnections(Tap tap) {
    undo.push(
        connections.watch(opened -> identify.opened(opened, tap.listening()), tap::onDisconnect));
    undo.push(ends.closePings(stream -> tap.listening() && connections.isDirect(stream)));
  }

  private void startMaintenance(Tap tap) {
    workers.every(
        PERIOD,
        () -> {
          if (tap.listening()) {
            dht.maintainTables(tap.caching());
          }
          keepAlive.update(tap.listening() ? dht.lanConnections() : Stream.empty());
          ends.resetIdle();
        });
    workers.everyWithoutOverlap(
        PERIOD,
        () ->
            dht.countPublicServers()
                .thenAccept(servers -> reachability.update(servers, dht.countLanServers())));
  }

  private void hookDht(DhtHook hook) {
    fill(
        NabuAdvice.DHT_REQUEST,
        dhtEngine(),
        (request, stream) -> guard.get(DHT_HOOK, request, () -> hook.onRequest(request, stream)));
    fill(
        NabuAdvice.DHT_STREAM,
        dhtEngine(),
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

  private void hookBitswap(NabuBitswap bitswap, Tap tap) {
    BitswapHook hook =
        new BitswapHook(api, converter, host.self(), connections, ends, bitswap, tap);
    fill(
        NabuAdvice.BITSWAP_MESSAGE,
        bitswap.engine(),
        (message, stream) ->
            guard.get(BITSWAP_HOOK, List.of(message), () -> hook.onMessage(message, stream)));
    fill(
        NabuAdvice.BITSWAP_STREAM,
        bitswap.handler(),
        stream -> guard.run(BITSWAP_HOOK, () -> hook.onStream(stream)));
    BlockInjector injector =
        new BlockInjector(api, workers, bitswap.engine(), converter.nabuPeer(host.self()), tap);
    workers.everyWithoutOverlap(PERIOD, injector::injectCached);
  }

  private <T> void fill(Slot<T> slot, Object woven, T handler) {
    slot.set(woven, handler);
    undo.push(() -> slot.set(woven, null));
  }

  // Nabu's shutdown hook keeps a stopped node for ever, so the node must not refer to the agent.
  private void detach() {
    for (Runnable step = undo.poll(); step != null; step = undo.poll()) {
      guard.run("stopping", step);
    }
  }
}
