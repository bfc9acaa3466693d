package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.weave.Futures;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The providers that one search has come across. Only those with an address count toward its limit.
 * A name is resolved here, where it is known who supplied it, and is never handed on.
 */
final class Search {
  private static final int MAX_RESOLUTIONS = 8;

  private final CompletableFuture<List<Provider>> result = new CompletableFuture<>();
  private final Dns dns;
  private final PeerId self;
  private final int limit;
  private final Consumer<Provider> onFound;
  private final Map<PeerId, Provider> diallable = new LinkedHashMap<>();
  private final Set<PeerId> withoutAddress = new LinkedHashSet<>();
  private final Map<PeerId, CompletableFuture<Void>> resolutions = new HashMap<>();

  Search(Dns dns, PeerId self, int limit, Consumer<Provider> onFound) {
    this.dns = dns;
    this.self = self;
    this.limit = limit;
    this.onFound = onFound;
  }

  CompletableFuture<List<Provider>> result() {
    return result;
  }

  /** The records' literal addresses have been checked against the scope already. */
  void add(Scope informant, List<Provider> records) {
    boolean full;
    synchronized (this) {
      records.forEach(record -> add(informant, record));
      full = diallable.size() >= limit;
    }
    if (full) {
      result.complete(found());
    }
  }

  private void add(Scope informant, Provider record) {
    PeerId peer = record.peer();
    if (peer.equals(self)
        || diallable.containsKey(peer)
        || diallable.size() >= limit
        || result.isDone()) {
      return;
    }
    List<Multiaddr> addresses = Addresses.parse(record.addresses());
    List<Multiaddr> direct = addresses.stream().filter(Addresses::isDirect).toList();
    if (!direct.isEmpty()) {
      Provider found = new Provider(peer, Addresses.texts(direct));
      diallable.put(peer, found);
      withoutAddress.remove(peer);
      onFound.accept(found);
      return;
    }
    if (withoutAddress.size() < limit) {
      withoutAddress.add(peer);
    }
    if (addresses.stream().anyMatch(Multiaddr::leadsToTcp)
        && resolutions.size() < MAX_RESOLUTIONS
        && !resolutions.containsKey(peer)) {
      resolutions.put(
          peer,
          Dialler.diallable(dns, record, informant)
              .thenAccept(
                  ips -> add(informant, List.of(new Provider(peer, Addresses.texts(ips))))));
    }
  }

  /** No more records will come. */
  void finish() {
    List<CompletableFuture<Void>> pending;
    synchronized (this) {
      pending = List.copyOf(resolutions.values());
    }
    Futures.whenDone(Futures.successes(pending), () -> result.complete(found()));
  }

  private synchronized List<Provider> found() {
    return Stream.concat(
            diallable.values().stream(),
            withoutAddress.stream().map(peer -> new Provider(peer, List.of())))
        .limit(limit)
        .toList();
  }
}
