package io.startrail.hooks.nabu;

import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.dht.DualDht;
import io.startrail.hooks.nabu.identify.AnnounceConfig;
import io.startrail.hooks.nabu.identify.DhtOffer;
import io.startrail.hooks.nabu.identify.Identify;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.identify.OwnIdentity;
import io.startrail.hooks.nabu.identify.Reachability;
import io.startrail.hooks.nabu.net.Keeper;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.nabu.net.Streams;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One node's peers, addresses and DHTs, and the upkeep that they need. */
final class Network {
  private static final Duration PERIOD = Duration.ofMillis(500);

  final Peers peers;
  final StreamEnds ends;
  final OwnAddresses addresses;
  final DualDht dht;
  final Keeper keeper;
  final Reachability reachability;

  private final NodeContext node;
  private final AnnounceConfig config;
  private final DhtOffer offer;
  private final OwnIdentity identity;
  private final Identify identify;
  private List<String> problems = List.of();
  private CompletableFuture<?> survey = CompletableFuture.completedFuture(null);
  private boolean stopped;

  Network(NodeContext node, Object dhtEngine, Path repo, List<Object> announced, Memory memory) {
    this.node = node;
    peers = new Peers(node);
    ends = new StreamEnds(node);
    Streams streams = new Streams(node, ends);
    config = new AnnounceConfig(repo);
    config.reloadIfChanged();
    addresses = new OwnAddresses(node, config, announced);
    offer = new DhtOffer(node, peers, streams, config, addresses);
    identity = new OwnIdentity(node, addresses, offer);
    identify = new Identify(node, streams, identity, DualDht.PROTOCOLS);
    dht = new DualDht(node, dhtEngine, peers, streams, addresses, memory);
    keeper = new Keeper(peers, streams);
    reachability = new Reachability(peers, addresses, identity, identify);
  }

  /** Gives each step's way back to the last argument. */
  void start(NodeListener.Attachment attachment, Consumer<Runnable> undo) {
    Tap tap = attachment.tap();
    undo.accept(this::stop);
    undo.accept(peers.watch(link -> identify.opened(link, tap.listening()), tap::onDisconnect));
    undo.accept(ends.watchPings(tap::listening));
    node.workers().every(PERIOD, () -> tick(attachment, tap));
  }

  private synchronized void tick(NodeListener.Attachment attachment, Tap tap) {
    if (stopped) {
      return;
    }
    config.reloadIfChanged();
    if (!problems.equals(config.problems())) {
      problems = config.problems();
      attachment.problems(problems);
    }
    identity.advertise(dht.serveLan(tap));
    offer.tick(tap.caching());
    identity.refresh();
    if (tap.listening() || addresses.areConfigured()) {
      identify.askUnknown();
    }
    identify.pushChanges();
    keeper.update(tap.listening() ? dht.lanLinks() : Stream.empty());
    ends.resetIdle();
    if (survey.isDone()) {
      survey =
          node.workers()
              .network()
              .call(dht::publicServers)
              .thenAccept(servers -> reachability.update(servers, dht.lanServers()));
    }
  }

  private synchronized void stop() {
    stopped = true;
    dht.serveLan(Tap.NONE);
    identity.restore();
  }
}
