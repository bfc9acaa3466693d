package io.startrail.addresses;

import static io.startrail.addresses.AddressProtocol.P2P;
import static io.startrail.addresses.AddressProtocol.P2P_CIRCUIT;
import static io.startrail.addresses.AddressProtocol.SNI;
import static io.startrail.addresses.AddressProtocol.TLS;

import java.util.List;
import java.util.Map;

/** What is spoken at a multiaddr. */
public enum AddressKind {
  TCP,
  QUIC,
  WS,
  WSS,
  HTTP,
  HTTPS,
  /** A relay's address and ID, and then /p2p-circuit. */
  RELAYED,
  /** A name that stands for other multiaddrs, of any kind. */
  DNSADDR,
  /** One that nothing here speaks, such as WebRTC, or one that is incomplete. */
  OTHER;

  /** The protocols that follow the host. */
  private static final Map<List<AddressProtocol>, AddressKind> SPELLINGS =
      Map.of(
          List.of(AddressProtocol.TCP), TCP,
          List.of(AddressProtocol.UDP, AddressProtocol.QUIC_V1), QUIC,
          List.of(AddressProtocol.TCP, AddressProtocol.WS), WS,
          List.of(AddressProtocol.TCP, AddressProtocol.WSS), WSS,
          List.of(AddressProtocol.TCP, TLS, AddressProtocol.WS), WSS,
          List.of(AddressProtocol.TCP, TLS, SNI, AddressProtocol.WS), WSS,
          List.of(AddressProtocol.TCP, AddressProtocol.HTTP), HTTP,
          List.of(AddressProtocol.TCP, AddressProtocol.HTTPS), HTTPS,
          List.of(AddressProtocol.TCP, TLS, AddressProtocol.HTTP), HTTPS,
          List.of(AddressProtocol.TCP, TLS, SNI, AddressProtocol.HTTP), HTTPS);

  /** Delegated routers give such addresses, which mean port 443. */
  private static final List<List<AddressProtocol>> HTTPS_WITHOUT_PORT =
      List.of(List.of(AddressProtocol.HTTPS), List.of(TLS, AddressProtocol.HTTP));

  /** Whether a libp2p peer is dialled there, with no relay in between and no /dnsaddr to read. */
  public boolean isDirect() {
    return this == TCP || this == QUIC || this == WS || this == WSS;
  }

  /** Whether a gateway answers there, and no libp2p peer. */
  public boolean isHttp() {
    return this == HTTP || this == HTTPS;
  }

  /** The protocols are those of an address without the peer ID that it may end in. */
  static AddressKind of(List<AddressProtocol> protocols) {
    int size = protocols.size();
    AddressProtocol host = protocols.get(0);
    if (size > 2 && protocols.get(size - 1) == P2P_CIRCUIT && protocols.get(size - 2) == P2P) {
      AddressKind relay = of(protocols.subList(0, size - 2));
      return relay.isDirect() || relay == DNSADDR ? RELAYED : OTHER;
    }
    if (host == AddressProtocol.DNSADDR) {
      return DNSADDR;
    }
    if (size > 2 && protocols.get(size - 1) == AddressProtocol.HTTP_PATH) {
      AddressKind server = of(protocols.subList(0, size - 1));
      return server == HTTP || server == HTTPS ? server : OTHER;
    }
    boolean hasHost = host.isIp() || host.isName();
    if (hasHost && HTTPS_WITHOUT_PORT.contains(protocols.subList(1, size))) {
      return HTTPS;
    }
    return hasHost ? SPELLINGS.getOrDefault(protocols.subList(1, size), OTHER) : OTHER;
  }
}
