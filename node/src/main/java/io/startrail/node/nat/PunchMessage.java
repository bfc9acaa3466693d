package io.startrail.node.nat;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.net.PeerAddress;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.util.List;

/** A message of DCUtR. CONNECT says where to aim a punch, and SYNC says when. */
record PunchMessage(boolean isSync, List<Multiaddr> addresses) {
  static final int MAX_BYTES = 4096;
  static final int MAX_ADDRESSES = 8;
  static final PunchMessage SYNC = new PunchMessage(true, List.of());

  private static final int TYPE = 1;
  private static final int ADDRESSES = 2;
  private static final int TYPE_CONNECT = 100;
  private static final int TYPE_SYNC = 300;

  static PunchMessage connect(List<Multiaddr> addresses) {
    return new PunchMessage(false, addresses);
  }

  /**
   * Keeps only the addresses that may be punched. The sender is behind a relay and could be
   * anywhere, so those are public ones. Throws {@link MalformedException}.
   */
  static PunchMessage decode(byte[] wire) {
    Fields fields = Fields.parse(wire);
    long type = fields.varint(TYPE);
    if (type != TYPE_CONNECT && type != TYPE_SYNC) {
      throw new MalformedException("a DCUtR message is CONNECT or SYNC");
    }
    return new PunchMessage(
        type == TYPE_SYNC,
        PeerAddress.decodeAddresses(fields.repeated(ADDRESSES), Scope.PUBLIC).stream()
            .filter(PunchMessage::canBePunched)
            .limit(MAX_ADDRESSES)
            .toList());
  }

  static boolean canBePunched(Multiaddr address) {
    return (address.kind() == AddressKind.TCP || address.kind() == AddressKind.QUIC)
        && address.ip() != null
        && address.port() > 0
        && address.scope() == Scope.PUBLIC;
  }

  byte[] encode() {
    FieldWriter out = new FieldWriter().varint(TYPE, isSync ? TYPE_SYNC : TYPE_CONNECT);
    addresses.forEach(address -> out.bytes(ADDRESSES, address.toBytes()));
    return out.toBytes();
  }
}
