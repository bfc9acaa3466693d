package io.startrail.hooks.nabu.identify;

import io.startrail.addresses.IdentifyMessage;
import io.startrail.addresses.Multiaddr;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.weave.HostApi;
import io.startrail.kademlia.DhtNetwork;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Edits the identify message that Nabu builds once, as it starts: its addresses if the operator has
 * configured them, and its protocols while the agent answers a further one or the public DHT is
 * withdrawn.
 */
public final class IdentifyEditor {
  private record Edits(
      @Nullable List<Multiaddr> addresses, List<String> protocols, boolean withoutDht) {
    static final Edits NONE = new Edits(null, List.of(), false);
  }

  /** The message as it was after one edit. Peers that hold an earlier instance get a push. */
  static final class Version {
    final byte[] message;
    final List<Multiaddr> addresses;

    Version(byte[] message) {
      this.message = message;
      addresses = AddressLists.decode(IdentifyMessage.decode(message).listenAddresses().stream());
    }
  }

  private final Libp2pHost host;
  private final HostApi api;
  private final NabuAddresses own;
  private final DhtOffer dht;
  private @Nullable Object responder;
  private byte[] original = {};
  private Edits applied = Edits.NONE;
  private boolean restored;
  private volatile List<String> protocols = List.of();
  private volatile Version version = new Version(original);

  public IdentifyEditor(HostApi api, Libp2pHost host, NabuAddresses own, DhtOffer dht) {
    this.host = host;
    this.api = api;
    this.own = own;
    this.dht = dht;
  }

  Version version() {
    return version;
  }

  /** Adds these protocols to Nabu's own, from the next {@link #refresh} on. */
  public void advertise(List<String> further) {
    protocols = further;
  }

  /**
   * Edits the message if that has not happened yet, so that a peer who connects before the first
   * refresh learns no address that the operator has excluded.
   */
  public void prepareForPeer() {
    if (version.message.length == 0) {
      refresh();
    }
  }

  public synchronized void refresh() {
    if (!restored) {
      if (responder == null) {
        findResponder();
      }
      own.refresh();
      apply(new Edits(own.areConfigured() ? own.announced() : null, protocols, dht.isWithdrawn()));
    }
  }

  /** Puts Nabu's own message back, for good. */
  public synchronized void restore() {
    restored = true;
    apply(Edits.NONE);
  }

  private void findResponder() {
    Object binding = host.protocol(Libp2p.IDENTIFY_BINDING).orElse(null);
    if (binding != null) {
      Object found = api.call(Libp2p.BINDING_PROTOCOL, binding);
      Object message = api.call(Libp2p.GET_IDENTITY, found);
      if (message != null) {
        responder = found;
        original = api.call(Nabu.SERIALIZE, message);
      }
    }
  }

  private void apply(Edits edits) {
    if (responder == null || (edits.equals(applied) && version.message.length > 0)) {
      return;
    }
    IdentifyMessage message = IdentifyMessage.decode(original);
    if (edits.addresses != null) {
      message = message.withListenAddresses(edits.addresses);
    }
    List<String> offered =
        Stream.concat(message.protocols().stream(), edits.protocols.stream())
            .distinct()
            .filter(
                protocol -> !(edits.withoutDht && protocol.equals(DhtNetwork.PUBLIC.protocol())))
            .toList();
    byte[] bytes = message.withProtocols(offered).encode();
    api.call(Libp2p.SET_IDENTITY, responder, api.call(Libp2p.IDENTITY_OF, bytes));
    applied = edits;
    version = new Version(bytes);
  }
}
