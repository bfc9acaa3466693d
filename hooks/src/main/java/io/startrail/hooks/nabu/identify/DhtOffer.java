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
 * Whether Nabu's identify message names the public DHT, by which peers take it for a server. That
 * is Nabu's own choice, so it stands until the operator says otherwise, or peers have tried to dial
 * in and failed. Nabu answers requests either way.
 */
public final class DhtOffer {
  private final PeerId self;
  private final Workers workers;
  private final OpenConnections peers;
  private final Streams streams;
  private final AnnounceConfig config;
  private final OwnAddresses addresses;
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
      OwnAddresses addresses) {
    this.self = self;
    this.workers = workers;
    this.peers = peers;
    this.streams = streams;
    this.config = config;
    this.addresses = addresses;
  }

  /** An agent that is not caching asks nobody, and follows only the config. */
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
    if (caching && config.routing() == RoutingType.AUTO) {
      dialBacks.tick(now, this::askSome);
    }
    undiallable = caching && dialBacks.verdict() == DialBacks.Verdict.UNDIALLABLE;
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
    List<PeerConnection> links = new ArrayList<>(peers.all().toList());
    Collections.shuffle(links);
    List<CompletableFuture<byte[]>> replies = new ArrayList<>();
    for (PeerConnection link : links) {
      InetAddress seenAt = link.identity().observed();
      if (replies.size() < most
          && seenAt != null
          && link.speaks(AutoNat.PROTOCOL)
          && !link.isLocal()
          && link.equals(peers.to(link.peer()))) {
        List<byte[]> request = List.of(AutoNat.request(self, seenAt, own));
        replies.add(
            workers.within(DialBacks.TIMEOUT, streams.ask(link, AutoNat.PROTOCOL, request)));
      }
    }
    return replies;
  }
}
