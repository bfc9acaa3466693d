package io.startrail.node.transport.relay;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import org.jspecify.annotations.Nullable;

/**
 * The messages of circuit relay v2 that a client sends and reads. The hop protocol goes from a
 * client to a relay, and the stop protocol from a relay to the peer that is dialled. Reading throws
 * {@link MalformedException} for anything but the expected message.
 */
final class RelayMessages {
  static final int MAX_BYTES = 4096;

  static final int OK = 100;
  static final int NO_RESERVATION = 204;

  // The field numbers of both messages, of the nested ones, and the values of their types.
  private static final int TYPE = 1;
  private static final int PEER = 2;
  private static final int HOP_RESERVATION = 3;
  private static final int HOP_STATUS = 5;
  private static final int STOP_STATUS = 4;
  private static final int PEER_ID = 1;
  private static final int RESERVATION_EXPIRY = 1;
  private static final int TYPE_HOP_RESERVE = 0;
  private static final int TYPE_HOP_CONNECT = 1;
  private static final int TYPE_HOP_STATUS = 2;
  private static final int TYPE_STOP_CONNECT = 0;
  private static final int TYPE_STOP_STATUS = 1;

  /**
   * A relay's answer.
   *
   * @param expiry when a reservation that it has granted ends, in seconds since 1970 by its clock
   */
  record Reply(long status, long expiry) {
    /** Null if the relay agreed. Otherwise words that follow "the relay". */
    @Nullable String refusal() {
      return switch (status == (int) status ? (int) status : 0) {
        case OK -> null;
        case 200 -> "refused the reservation";
        case 201 -> "is at its limit of connections";
        case 202 -> "refused";
        case 203 -> "could not connect to it";
        case NO_RESERVATION -> "has no reservation for it";
        default -> "answered with status " + status;
      };
    }
  }

  private RelayMessages() {}

  static byte[] reserve() {
    return new FieldWriter().varint(TYPE, TYPE_HOP_RESERVE).toBytes();
  }

  static byte[] connect(PeerId peer) {
    return new FieldWriter()
        .varint(TYPE, TYPE_HOP_CONNECT)
        .message(PEER, new FieldWriter().bytes(PEER_ID, peer.toBytes()))
        .toBytes();
  }

  static Reply readReply(byte[] wire) {
    Fields fields = Fields.parse(wire);
    if (fields.varint(TYPE) != TYPE_HOP_STATUS) {
      throw new MalformedException("its answer is no status");
    }
    return new Reply(
        fields.varint(HOP_STATUS), fields.message(HOP_RESERVATION).varint(RESERVATION_EXPIRY));
  }

  /** Who the relay says is dialling. Only the handshake proves it. */
  static PeerId readCaller(byte[] wire) {
    Fields fields = Fields.parse(wire);
    if (fields.varint(TYPE) != TYPE_STOP_CONNECT) {
      throw new MalformedException("a relay's stream must start with CONNECT");
    }
    return PeerId.decode(fields.message(PEER).bytes(PEER_ID));
  }

  static byte[] answerCall(int status) {
    return new FieldWriter().varint(TYPE, TYPE_STOP_STATUS).varint(STOP_STATUS, status).toBytes();
  }
}
