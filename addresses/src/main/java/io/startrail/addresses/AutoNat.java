package io.startrail.addresses;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;

/** The asking side of AutoNAT v1, in which a node has a peer dial it back. */
public final class AutoNat {
  public static final String PROTOCOL = "/libp2p/autonat/1.0.0";

  private static final int MAX_PORTS = 6;
  private static final int DIAL_ERROR = 100;
  private static final int TYPE_DIAL = 0;

  // The field numbers of the message, and then of each one that is nested in it.
  private static final int TYPE = 1;
  private static final int DIAL = 2;
  private static final int RESPONSE = 3;
  private static final int DIAL_PEER = 1;
  private static final int PEER_ID = 1;
  private static final int PEER_ADDRESS = 2;
  private static final int RESPONSE_STATUS = 1;
  private static final int RESPONSE_TEXT = 2;

  private AutoNat() {}

  /**
   * Asks a peer to dial this node at the IP address where it sees it. A server dials no other IP
   * address, so the node's own addresses supply only the TCP and QUIC ports. Those of public
   * addresses go first, as a router may forward another port than the one that the node listens on.
   */
  public static byte[] request(PeerId self, InetAddress seenAt, List<Multiaddr> own) {
    FieldWriter peer = new FieldWriter().bytes(PEER_ID, self.toBytes());
    own.stream()
        .filter(address -> address.scope() != Scope.LOOPBACK && address.port() > 0)
        .filter(address -> address.kind() == AddressKind.TCP || address.kind() == AddressKind.QUIC)
        .sorted(Comparator.comparing(address -> address.scope() != Scope.PUBLIC))
        .map(address -> address.withIp(seenAt).withoutPeer())
        .distinct()
        .limit(MAX_PORTS)
        .forEach(address -> peer.bytes(PEER_ADDRESS, address.toBytes()));
    FieldWriter dial = new FieldWriter().message(DIAL_PEER, peer);
    return new FieldWriter().varint(TYPE, TYPE_DIAL).message(DIAL, dial).toBytes();
  }

  /**
   * Whether a reply says that the server dialled and failed. Nabu sends the same error without
   * dialling, but gives no reason with it, so an error without a reason does not count.
   */
  public static boolean saysDialFailed(byte[] reply) {
    try {
      Fields response = Fields.parse(reply).message(RESPONSE);
      return response.varint(RESPONSE_STATUS) == DIAL_ERROR && response.has(RESPONSE_TEXT);
    } catch (MalformedException unreadable) {
      return false;
    }
  }
}
