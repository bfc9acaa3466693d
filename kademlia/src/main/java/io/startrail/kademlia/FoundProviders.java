package io.startrail.kademlia;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Collects the providers that one search finds. A provider that can probably be reached is handed
 * over at once, and counts towards the limit. One with no usable address, or that has lately been
 * unreachable, is doubtful: it is held back, and used at the end only if the limit was not reached.
 *
 * <p>DNS names in a provider's addresses are resolved here, because only here is it known which
 * server supplied them, and so what they may resolve to.
 */
final class FoundProviders {
  private static final int MAX_DOUBTFUL = 1024;
  private static final int MAX_RESOLVED = 16;

  final CompletableFuture<List<Contact>> result = new CompletableFuture<>();
  private final DhtTransport transport;
  private final Predicate<Contact> latelyFailed;
  private final int limit;
  private final Consumer<Contact> onFound;
  private final PeerId self;
  private final Map<PeerId, Contact> found = new LinkedHashMap<>();
  private final Map<PeerId, Contact> doubtful = new LinkedHashMap<>();
  private final Set<PeerId> resolved = new HashSet<>();
  private final List<CompletableFuture<?>> resolving = new ArrayList<>();

  FoundProviders(
      DhtTransport transport,
      Predicate<Contact> latelyFailed,
      int limit,
      Consumer<Contact> onFound) {
    this.transport = transport;
    this.latelyFailed = latelyFailed;
    this.limit = limit;
    this.onFound = onFound;
    this.self = transport.self().id();
  }

  /** Nabu names itself as a provider without addresses, so those that it was asked at are used. */
  void add(Contact provider, Contact server) {
    add(provider.addresses().isEmpty() && provider.id().equals(server.id()) ? server : provider);
  }

  void add(Contact provider) {
    PeerId id = provider.id();
    if (result.isDone() || found.containsKey(id) || id.equals(self)) {
      return;
    }
    Contact usable = transport.directOrRelayed(provider);
    if (transport.isConnected(id) || hasAddress(usable) || !transport.canReach(provider)) {
      addResolved(withGateways(usable.addresses(), provider));
      return;
    }
    addResolved(usable);
    if (resolved.size() < MAX_RESOLVED && resolved.add(id)) {
      resolving.add(
          transport
              .resolve(provider)
              .exceptionally(failure -> List.of())
              .thenAccept(at -> addResolved(withGateways(at, provider))));
    }
  }

  /** No host dials an HTTPS address, but the cache fetches from it, and resolves its name then. */
  private static Contact withGateways(List<Multiaddr> diallable, Contact provider) {
    Stream<Multiaddr> gateways =
        provider.addresses().stream()
            .filter(address -> address.kind() == AddressKind.HTTPS)
            .filter(address -> provider.source().admits(address.scope()));
    return provider.withAddresses(Stream.concat(diallable.stream(), gateways).toList());
  }

  private void addResolved(Contact provider) {
    if (transport.isConnected(provider.id())
        || (hasAddress(provider) && !latelyFailed.test(provider))) {
      accept(provider);
    } else if (doubtful.size() < MAX_DOUBTFUL) {
      doubtful.merge(provider.id(), provider, (known, again) -> hasAddress(known) ? known : again);
    }
  }

  private static boolean hasAddress(Contact provider) {
    return !provider.addresses().isEmpty();
  }

  private void accept(Contact provider) {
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
        Futures.countSuccesses(resolving),
        () -> {
          doubtful.values().stream().filter(FoundProviders::hasAddress).forEach(this::accept);
          doubtful.values().forEach(this::accept);
          result.complete(List.copyOf(found.values()));
        });
  }
}
