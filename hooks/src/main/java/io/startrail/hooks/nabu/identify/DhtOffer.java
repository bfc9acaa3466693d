package io.startrail.hooks.nabu.identify;

import io.startrail.addresses.AutoNat;
import io.startrail.addresses.DialBacks;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.nabu.net.Streams;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Decides whether Nabu's identify message lists the public DHT, which makes peers take it for a DHT
 * server. Nabu always lists it. The offer is withdrawn if {@code Routing.Type} says so, or if peers
 * have tried to dial in and failed. Nabu answers requests either way.
 */
public final class DhtOffer {
  private final PeerId self;
  private final Workers workers;
  private final OpenConnections peers;
  private final Streams streams;
  private final AnnounceConfig config;
  private final NabuAddresses addresses;
  private final DialBacks dialBacks = new DialBacks(System.nanoTime());
  private List<Multiaddr> announced = List.of();
  private long dialledIn;
  private volatile boolean undiallable;

  public DhtOffer(
      PeerId self,
      Workers workers,
      OpenConnections peers,
      Streams streams,
      AnnounceConfig config,
      NabuAddresses addresses) {
    this.self = self;
    this.workers = workers;
    this.peers = peers;
    this.streams = streams;
    this.config = config;
    this.addresses = addresses;
  }

  /**
   * Asks peers to dial back when that is due. An agent that is not caching follows only the config.
   */
  public void tick(boolean caching) {
    long now = System.nanoTime();
    long count = peers.dialledInFromPublic();
    if (count != dialledIn) {
      dialledIn = count;
      dialBacks.onDialledIn(now);
    }
    if (!announced.equals(addresses.announced())) {
      announced = addresses.announced();
      dialBacks.onAddressesChanged(now);
    }
    // It ticks even where nobody may be asked, so that an old proof still expires.
    boolean mayAsk = caching && config.routing() == RoutingType.AUTO;
    dialBacks.tick(now, mayAsk ? this::askSome : most -> List.of());
    undiallable = caching && dialBacks.verdict() == DialBacks.Verdict.UNDIALLABLE;
  }

  boolean isUndiallable() {
    return undiallable;
  }

  boolean isDiallable() {
    return dialBacks.verdict() == DialBacks.Verdict.DIALLABLE;
  }

  /** From any thread. */
  boolean isWithdrawn() {
    return switch (config.routing()) {
      case SERVER -> false;
      case CLIENT, NONE -> true;
      case AUTO -> undiallable;
    };
  }

  private List<CompletableFuture<byte[]>> askSome(int most) {
    List<Multiaddr> own = new ArrayList<>(announced);
    own.addAll(addresses.listening());
    List<PeerConnection> connections = new ArrayList<>(peers.all().toList());
    Collections.shuffle(connections);
    List<CompletableFuture<byte[]>> replies = new ArrayList<>();
    for (PeerConnection connection : connections) {
      InetAddress seenAt = connection.identity().observed();
      if (replies.size() < most
          && seenAt != null
          && connection.speaks(AutoNat.PROTOCOL)
          && !connection.isLocal()
          && connection.equals(peers.to(connection.peer()))) {
        List<byte[]> request = List.of(AutoNat.request(self, seenAt, own));
        replies.add(
            workers.within(DialBacks.TIMEOUT, streams.ask(connection, AutoNat.PROTOCOL, request)));
      }
    }
    return replies;
  }
}
