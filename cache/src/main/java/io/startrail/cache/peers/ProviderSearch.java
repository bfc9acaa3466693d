package io.startrail.cache.peers;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.retrieval.Gateways;
import io.startrail.retrieval.RoutedProvider;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One download's lookups in the DHT and at the delegated routers, and its dials to the providers
 * that they find. A provider's gateway needs no dial, and is handed over in the same way.
 */
public final class ProviderSearch {
  /** The DHT walks and dials that may still start. All of a cache's searches share one. */
  public static final class Capacity {
    private int walks = 8;
    private int dials = 64;
  }

  /** The ways to one provider. It has at least one of the two. */
  private record Candidate(@Nullable Provider peer, @Nullable ScopedUrl gateway) {}

  /** As many as a DHT server keeps. Most records on the public network are stale. */
  private static final int PROVIDERS = 20;

  private static final int DIALS_AT_ONCE = 5;

  private final Loop loop;
  private final Host host;
  private final Peers peers;
  private final DelegatedRouters routers;
  private final Capacity capacity;
  private final Consumer<PeerId> onConnected;
  private final Runnable onEnd;
  private final SearchNotes notes = new SearchNotes();

  /** Bounded by what one lookup may give in each place. */
  private final Set<PeerId> found = new HashSet<>();

  private final Set<PeerId> foundInDht = new HashSet<>();
  private final Set<Provider> dialTargets = new HashSet<>();
  private final Deque<Candidate> undialled = new ArrayDeque<>();
  private final List<Runnable> cancels = new ArrayList<>();
  private int lookups;
  private int dialsAllowed;
  private int dialling;
  private long nextDialsAt;
  private long dialTimeout;
  private boolean stopped;

  /** {@code onEnd} runs whenever a lookup or a dial has ended. */
  public ProviderSearch(
      Loop loop,
      Host host,
      Peers peers,
      DelegatedRouters routers,
      Capacity capacity,
      Consumer<PeerId> onConnected,
      Runnable onEnd) {
    this.loop = loop;
    this.host = host;
    this.peers = peers;
    this.routers = routers;
    this.capacity = capacity;
    this.onConnected = onConnected;
    this.onEnd = onEnd;
  }

  public boolean isUnderWay() {
    return lookups > 0 || dialling > 0 || !undialled.isEmpty();
  }

  public boolean hasRoomToWalk() {
    return capacity.walks > 0;
  }

  public boolean hasFound(PeerId peer) {
    return found.contains(peer);
  }

  public SearchNotes notes() {
    return notes;
  }

  /**
   * Looks the key up everywhere at once.
   *
   * @param patient whether each dial is waited out. Its failure then names its own cause, but it
   *     holds a share of the capacity for longer
   */
  public void start(Multihash key, boolean patient) {
    dialTimeout = patient ? Timings.WALK : Timings.HOST_CALL;
    stopped = false;
    found.clear();
    foundInDht.clear();
    dialTargets.clear();
    cancels.clear();
    dialsAllowed = DIALS_AT_ONCE;
    nextDialsAt = loop.now() + Timings.NEXT_DIALS;
    walk(key);
    for (ScopedUrl router : routers.forProviders()) {
      lookups++;
      cancels.add(
          routers.findProviders(
              router, key, this::addRouted, failure -> onLookupEnded("at " + router, failure)));
    }
  }

  /** Dials the next few providers. Call it as long as those dialled so far have not helped. */
  public void dialMore() {
    if (dialling == 0 || loop.now() >= nextDialsAt) {
      dialsAllowed = DIALS_AT_ONCE;
      nextDialsAt = loop.now() + Timings.NEXT_DIALS;
    }
    dial();
  }

  public void stop() {
    stopped = true;
    dialsAllowed = 0;
    undialled.clear();
    cancels.forEach(Runnable::run);
    cancels.clear();
    notes.clear();
  }

  private void walk(Multihash key) {
    capacity.walks--;
    lookups++;
    cancels.add(
        loop.<List<Provider>>call(
            () -> host.findProviders(key, PROVIDERS, one -> loop.post(() -> addFromDht(one))),
            Timings.WALK,
            (providers, failure) -> {
              capacity.walks++;
              if (providers != null) {
                providers.forEach(this::addFromDht);
              }
              onLookupEnded("in the DHT", failure);
            }));
  }

  private void onLookupEnded(String place, @Nullable Throwable failure) {
    lookups--;
    if (!stopped) {
      notes.lookedAt(place, failure);
    }
    onEnd.run();
  }

  private void addFromDht(Provider provider) {
    if (foundInDht.size() >= PROVIDERS || !foundInDht.add(provider.peer())) {
      return;
    }
    List<Multiaddr> http = new ArrayList<>();
    List<String> libp2p = new ArrayList<>();
    for (String text : provider.addresses()) {
      Multiaddr address = Multiaddr.tryParse(text).orElse(null);
      if (address != null && address.kind().isHttp()) {
        http.add(address);
      } else {
        libp2p.add(text);
      }
    }
    // The DHT has checked each address against the server that gave it, so it may be what it looks
    // like. A name that looks public must then resolve to a public address.
    ScopedUrl gateway = Gateways.among(http, Multiaddr::scope);
    boolean mayBeDialled = gateway == null || !libp2p.isEmpty();
    add(new Provider(provider.peer(), libp2p), mayBeDialled, gateway);
  }

  private void addRouted(RoutedProvider routed) {
    List<String> addresses = routed.addresses().stream().map(Multiaddr::toString).toList();
    add(new Provider(routed.peer(), addresses), routed.mayBeDialled(), routed.gateway());
  }

  private void add(Provider provider, boolean mayBeDialled, @Nullable ScopedUrl gateway) {
    if (provider.peer().equals(host.self())) {
      return;
    }
    if (!mayBeDialled && gateway == null) {
      notes.hasNoUsableAddress(peers.of(provider.peer()));
      return;
    }
    // A peer that is named again with other addresses is dialled again, as the first may be stale.
    boolean isNewPeer = mayBeDialled && dialTargets.add(provider);
    boolean isNewGateway = gateway != null && found.add(Gateway.idOf(gateway));
    if (isNewPeer) {
      found.add(provider.peer());
    }
    if (isNewPeer || isNewGateway) {
      undialled.add(new Candidate(isNewPeer ? provider : null, isNewGateway ? gateway : null));
      dial();
    }
  }

  private void dial() {
    for (; dialsAllowed > 0 && capacity.dials > 0 && !undialled.isEmpty(); dialsAllowed--) {
      Candidate next = undialled.remove();
      if (next.peer() == null) {
        useLater(next.gateway());
      } else {
        dial(next.peer(), next.gateway());
      }
    }
  }

  /**
   * Bitswap gets a head start on the provider's gateway, since only there can caches share the work
   * and say what they lack. But a provider may take connections and serve no Bitswap.
   */
  private void dial(Provider provider, @Nullable ScopedUrl gateway) {
    Peer peer = peers.of(provider.peer());
    notes.found(peer);
    capacity.dials--;
    dialling++;
    loop.call(
        () -> host.connect(provider),
        dialTimeout,
        (unused, failure) -> {
          capacity.dials++;
          dialling--;
          if (failure == null) {
            notes.found(peer);
            onConnected.accept(provider.peer());
          } else {
            notes.dialFailed(peer, failure);
            use(gateway);
          }
          onEnd.run();
        });
    if (gateway != null) {
      loop.at(
          loop.now() + Timings.BITSWAP_HEAD_START,
          () -> use(peer.isCache() || peer.hasServed() ? null : gateway));
    }
  }

  /** Not at once, as the download may be in the middle of its step. */
  private void useLater(@Nullable ScopedUrl url) {
    dialling++;
    loop.post(
        () -> {
          dialling--;
          use(url);
          onEnd.run();
        });
  }

  private void use(@Nullable ScopedUrl url) {
    if (url != null && !stopped) {
      Peer gateway = peers.of(url);
      notes.found(gateway);
      onConnected.accept(gateway.id());
    }
  }
}
