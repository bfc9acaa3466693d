package io.startrail.node.transport;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Links;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.ResourceLimits;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.quic.QuicLibrary;
import io.startrail.node.transport.quic.QuicTransport;
import io.startrail.node.transport.relay.Circuits;
import io.startrail.node.transport.tcp.SharedPorts;
import io.startrail.node.transport.tcp.TcpSockets;
import io.startrail.node.transport.tcp.TcpTransport;
import io.startrail.node.transport.upgrade.Upgrader;
import io.startrail.node.transport.ws.CertificateFiles;
import io.startrail.node.transport.ws.WebSocketTransport;
import io.startrail.node.transport.ws.WebTls;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The one place that names the node's transports. A new one is registered in {@link #addTo}, and
 * the other methods learn its addresses, since a config is checked before there is a node.
 */
public final class Transports {
  /** A config that was written for Kubo may have any of these, and must still start the node. */
  private static final Pattern BEYOND_TCP = Pattern.compile("/(udp|ws|wss|tls|p2p-circuit)(/|$)");

  private static final String UNKNOWN = "not TCP, QUIC v1 or a WebSocket";

  private Transports() {}

  /**
   * Gives the swarm every transport, and returns its way through relays. Call it before the swarm
   * listens or dials.
   */
  public static Circuits addTo(
      Swarm swarm,
      Loop loop,
      Identity identity,
      @Nullable CertificateFiles certificate,
      @Nullable Links links) {
    Upgrader upgrader = new Upgrader(loop, identity);
    TcpSockets sockets = new TcpSockets(loop, ResourceLimits.SOCKETS);
    SharedPorts ports = new SharedPorts(loop, sockets);
    swarm.addTransport(new TcpTransport(identity.id(), sockets, ports, upgrader, links));
    swarm.addTransport(new QuicTransport(loop, identity, ResourceLimits.SOCKETS));
    swarm.addTransport(
        new WebSocketTransport(loop, sockets, ports, upgrader, new WebTls(loop, certificate)));
    return new Circuits(loop, swarm, upgrader);
  }

  /** Leaves out the addresses whose native library does not load on this machine. */
  public static List<Multiaddr> available(List<Multiaddr> addresses) {
    return addresses.stream()
        .filter(address -> address.kind() != AddressKind.QUIC || QuicLibrary.isLoaded())
        .toList();
  }

  /**
   * Reads a full multiaddr that the operator gave. Throws {@link MalformedException} unless one of
   * the transports can dial it.
   */
  public static PeerAddress parsePeer(String text) {
    Multiaddr address = Multiaddr.parse(text);
    if (!canDial(address.kind())) {
      throw new MalformedException(
          "an address is /ip4, /ip6, /dns, /dns4 or /dns6 with /tcp/PORT, /udp/PORT/quic-v1,"
              + " /tcp/PORT/ws or /tcp/PORT/tls/ws, or a /dnsaddr");
    }
    return PeerAddress.of(address);
  }

  private static boolean canDial(AddressKind kind) {
    return kind.isDirect() || kind == AddressKind.DNSADDR || kind == AddressKind.RELAYED;
  }

  /** Throws {@link MalformedException} unless one of the transports can listen there. */
  public static Multiaddr parseListenAddress(String text) {
    Multiaddr address = Multiaddr.parse(text).withoutPeer();
    if (!address.kind().isDirect() || address.ip() == null) {
      throw new MalformedException(
          "an address is /ip4/IP or /ip6/IP with /tcp/PORT, /udp/PORT/quic-v1, /tcp/PORT/ws or"
              + " /tcp/PORT/tls/ws");
    }
    return address;
  }

  /** Null unless a config's address of a peer is to be skipped, as one for another program. */
  public static @Nullable String whyNotDialled(String text) {
    return BEYOND_TCP.matcher(text).find() && !canDial(kindOf(text)) ? UNKNOWN : null;
  }

  /** The same for an address to listen at. */
  public static @Nullable String whyNotBound(String text, boolean hasCertificate) {
    AddressKind kind = kindOf(text);
    if (kind == AddressKind.WSS && text.contains("*")) {
      return "this node has no AutoTLS";
    }
    if (kind == AddressKind.WSS && !hasCertificate) {
      return "Swarm.WebSocketTLS names no certificate";
    }
    return BEYOND_TCP.matcher(text).find() && !kind.isDirect() ? UNKNOWN : null;
  }

  private static AddressKind kindOf(String text) {
    return Multiaddr.tryParse(text).map(Multiaddr::kind).orElse(AddressKind.OTHER);
  }
}
