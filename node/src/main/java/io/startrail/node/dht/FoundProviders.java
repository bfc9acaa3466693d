package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * What one search has found. Only a provider that may well be reached counts toward the limit. One
 * with no TCP address, or that a dial has lately failed to reach, fills what is left at the end.
 */
final class FoundProviders {
  private static final int MAX_HEARD = 1024;
  private static final int MAX_NAMED = 16;

  final CompletableFuture<List<PeerAddress>> result = new CompletableFuture<>();
  private final Swarm swarm;
  private final int limit;
  private final Consumer<PeerAddress> onFound;
  private final Map<PeerId, PeerAddress> found = new LinkedHashMap<>();
  private final Map<PeerId, PeerAddress> doubtful = new LinkedHashMap<>();
  private final Set<PeerId> named = new HashSet<>();
  private final List<CompletableFuture<?>> resolving = new ArrayList<>();

  FoundProviders(Swarm swarm, int limit, Consumer<PeerAddress> onFound) {
    this.swarm = swarm;
    this.limit = limit;
    this.onFound = onFound;
  }

  void add(PeerAddress provider) {
    PeerId id = provider.id();
    if (result.isDone() || found.containsKey(id) || id.equals(swarm.self().id())) {
      return;
    }
    if (!provider.isDialable() || !provider.plainTcp().isEmpty()) {
      addResolved(provider.withAddresses(provider.plainTcp()));
    } else if (named.size() < MAX_NAMED && named.add(id)) {
      resolving.add(swarm.resolveNames(provider).thenAccept(this::addResolved));
    }
  }

  private void addResolved(PeerAddress provider) {
    PeerId id = provider.id();
    if (swarm.isConnected(id) || (provider.isDialable() && !swarm.hasLatelyFailedToDial(id))) {
      accept(provider.isDialable() ? provider : connectedAt(provider));
    } else if (doubtful.size() < MAX_HEARD) {
      doubtful.merge(id, provider, (known, again) -> known.isDialable() ? known : again);
    }
  }

  private PeerAddress connectedAt(PeerAddress provider) {
    return provider.withAddresses(swarm.addressOf(provider.id()).plainTcp());
  }

  private void accept(PeerAddress provider) {
    if (!result.isDone() && found.putIfAbsent(provider.id(), provider) == null) {
      onFound.accept(provider);
      if (found.size() >= limit) {
        result.complete(List.copyOf(found.values()));
      }
    }
  }

  /** No more will be added. */
  void finish() {
    Futures.after(
        CompletableFuture.allOf(resolving.toArray(CompletableFuture<?>[]::new)),
        () -> {
          doubtful.values().stream().filter(PeerAddress::isDialable).forEach(this::accept);
          doubtful.values().forEach(this::accept);
          result.complete(List.copyOf(found.values()));
        });
  }
}
