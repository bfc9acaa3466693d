package io.startrail.hooks.nabu.identify;

import static io.startrail.addresses.IdentifyMessage.PUSH_PROTOCOL;

import io.startrail.addresses.AutoNat;
import io.startrail.addresses.IdentifyMessage;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.nabu.net.Streams;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Asks each peer who it is, and tells it when this node's own answer has changed. Nabu v0.8.1 does
 * neither, and later versions keep what they learn to themselves.
 */
public final class IdentifyClient {
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final int MAX_ADDRESSES = 8;
  private static final int MAX_ASKS = 3;
  private static final int MAX_OBSERVED = 16;

  /**
   * For one connection: which version of this node's message the peer has, and how asking it went.
   */
  private static final class Exchange {
    IdentifyEditor.Version told;
    int asks;
    CompletableFuture<?> asking = CompletableFuture.failedFuture(new IOException("not asked yet"));

    Exchange(IdentifyEditor.Version told) {
      this.told = told;
    }
  }

  private final Workers workers;
  private final Streams streams;
  private final IdentifyEditor own;
  private final Set<String> ofInterest;
  private final Map<PeerConnection, Exchange> exchanges = new ConcurrentHashMap<>();

  /** Of a peer's protocols, only those of interest are remembered. */
  public IdentifyClient(
      Workers workers, Streams streams, IdentifyEditor own, Set<String> ofInterest) {
    this.workers = workers;
    this.streams = streams;
    this.own = own;
    this.ofInterest = ofInterest;
  }

  public void opened(PeerConnection connection, boolean ask) {
    own.prepareForPeer();
    Exchange exchange = new Exchange(own.version());
    exchanges.put(connection, exchange);
    connection.onClose(() -> exchanges.remove(connection));
    if (ask) {
      askIfUnknown(connection, exchange);
    }
  }

  public void askUnknown() {
    exchanges.forEach(this::askIfUnknown);
  }

  public void pushChanges() {
    IdentifyEditor.Version now = own.version();
    exchanges.forEach(
        (connection, exchange) -> {
          if (connection.speaks(PUSH_PROTOCOL) && !exchange.told.equals(now)) {
            exchange.told = now;
            var unused =
                workers.within(
                    LIMIT, streams.tell(connection, PUSH_PROTOCOL, List.of(now.message)));
          }
        });
  }

  /** The addresses at which most connected peers see the node, each with how many do. */
  Map<String, Integer> observed() {
    Map<InetAddress, Set<PeerId>> witnesses = new HashMap<>();
    for (PeerConnection connection : exchanges.keySet()) {
      InetAddress ip = connection.identity().observed();
      if (ip != null) {
        witnesses.computeIfAbsent(ip, unused -> new HashSet<>()).add(connection.peer());
      }
    }
    return witnesses.entrySet().stream()
        .sorted(Comparator.comparingInt(seen -> -seen.getValue().size()))
        .limit(MAX_OBSERVED)
        .collect(
            Collectors.toMap(seen -> IpText.format(seen.getKey()), seen -> seen.getValue().size()));
  }

  private void askIfUnknown(PeerConnection connection, Exchange exchange) {
    synchronized (exchange) {
      if (exchange.asking.isCompletedExceptionally() && exchange.asks < MAX_ASKS) {
        exchange.asks++;
        exchange.asking =
            workers
                .within(LIMIT, streams.ask(connection, IdentifyMessage.PROTOCOL, List.of()))
                .thenAccept(
                    reply ->
                        connection.identified(
                            read(connection.scope(), IdentifyMessage.decode(reply))));
      }
    }
  }

  private PeerConnection.Identity read(Scope scope, IdentifyMessage message) {
    List<Multiaddr> addresses = AddressLists.decode(message.listenAddresses().stream());
    Multiaddr observed = message.observedAddress();
    return new PeerConnection.Identity(
        message.protocols().stream()
            .filter(
                protocol ->
                    protocol.equals(PUSH_PROTOCOL)
                        || protocol.equals(AutoNat.PROTOCOL)
                        || ofInterest.contains(protocol))
            .collect(Collectors.toUnmodifiableSet()),
        AddressLists.within(scope, addresses).stream()
            .filter(AddressLists::isDirect)
            // Those in the peer's own scope are the likeliest to work from here.
            .sorted(Comparator.comparing(address -> address.scope() != scope))
            .limit(MAX_ADDRESSES)
            .map(Multiaddr::toString)
            .toList(),
        observed != null && AddressLists.isDirect(observed.withoutPeer()) ? observed.ip() : null);
  }
}
