package io.startrail.addresses;

import com.google.protobuf.CodedInputStream;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Varint;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;

/** The asking side of AutoNAT v1, in which a node has a peer dial it back. */
public final class AutoNat {
  public static final String PROTOCOL = "/libp2p/autonat/1.0.0";

  private static final int MAX_PORTS = 4;
  private static final int DIAL_ERROR = 100;

  // Tags: a field's number, and its wire type in the low three bits.
  private static final int TYPE = 1 << 3;
  private static final int DIAL = 2 << 3 | 2;
  private static final int RESPONSE = 3 << 3 | 2;
  private static final int DIAL_PEER = 1 << 3 | 2;
  private static final int PEER_ID = 1 << 3 | 2;
  private static final int PEER_ADDRESS = 2 << 3 | 2;
  private static final int STATUS = 1 << 3;
  private static final int STATUS_TEXT = 2 << 3 | 2;

  private AutoNat() {}

  /**
   * A server dials only the IP address that it sees, so the node's own addresses give just the
   * ports. Those of public addresses go first, as a router may forward another port than ours.
   */
  public static byte[] request(PeerId self, InetAddress seenAt, List<Multiaddr> own) {
    ByteArrayOutputStream peer = new ByteArrayOutputStream();
    peer.writeBytes(field(PEER_ID, self.toBytes()));
    own.stream()
        .filter(address -> address.scope() != Scope.LOOPBACK && address.tcpPort() > 0)
        .sorted(Comparator.comparing(address -> address.scope() != Scope.PUBLIC))
        .map(Multiaddr::tcpPort)
        .distinct()
        .limit(MAX_PORTS)
        .forEach(
            port -> peer.writeBytes(field(PEER_ADDRESS, Multiaddr.tcp(seenAt, port).toBytes())));
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    message.writeBytes(new byte[] {TYPE, 0});
    message.writeBytes(field(DIAL, field(DIAL_PEER, peer.toByteArray())));
    return message.toByteArray();
  }

  private static byte[] field(int tag, byte[] value) {
    ByteBuffer out = ByteBuffer.allocate(1 + Varint.size(value.length) + value.length);
    return Varint.write(out.put((byte) tag), value.length).put(value).array();
  }

  /**
   * Whether a reply says that the server dialled and failed. Nabu never dials, and sends this error
   * at will. It is told by the reason that it leaves out.
   */
  public static boolean saysDialFailed(byte[] reply) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(reply);
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (tag == RESPONSE) {
          return isDialError(CodedInputStream.newInstance(in.readByteArray()));
        }
        in.skipField(tag);
      }
      return false;
    } catch (IOException unreadable) {
      return false;
    }
  }

  private static boolean isDialError(CodedInputStream response) throws IOException {
    int status = 0;
    boolean explained = false;
    for (int tag = response.readTag(); tag != 0; tag = response.readTag()) {
      if (tag == STATUS) {
        status = response.readEnum();
      } else {
        explained |= tag == STATUS_TEXT;
        response.skipField(tag);
      }
    }
    return status == DIAL_ERROR && explained;
  }
}
