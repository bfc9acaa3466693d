package io.startrail.node.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A Kademlia request or reply.
 *
 * @param value empty unless the message has a record for its key
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the key is any bytes at all.
record DhtMessage(
    long type, byte[] key, byte[] value, List<PeerAddress> closer, List<PeerAddress> providers) {
  static final int PUT_VALUE = 0;
  static final int GET_VALUE = 1;
  static final int ADD_PROVIDER = 2;
  static final int GET_PROVIDERS = 3;
  static final int FIND_NODE = 4;
  static final int PING = 5;

  static final int MAX_BYTES = 1 << 20;
  static final int MAX_PEERS = 64;
  static final int MAX_PROVIDER_KEY_BYTES = 80;

  private static final int TYPE = 1;
  private static final int KEY = 2;
  private static final int RECORD = 3;
  private static final int CLOSER = 8;
  private static final int PROVIDERS = 9;
  private static final int RECORD_KEY = 1;
  private static final int RECORD_VALUE = 2;
  private static final int PEER_ID = 1;
  private static final int PEER_ADDRESS = 2;

  DhtMessage(long type, byte[] key, List<PeerAddress> closer, List<PeerAddress> providers) {
    this(type, key, new byte[0], closer, providers);
  }

  static DhtMessage request(int type, byte[] key) {
    return new DhtMessage(type, key, List.of(), List.of());
  }

  static DhtMessage put(byte[] key, byte[] value) {
    return new DhtMessage(PUT_VALUE, key, value, List.of(), List.of());
  }

  /**
   * Throws {@link MalformedException}. Unreadable peers, those past the limit, and addresses that a
   * sender of this scope may not give are left out.
   */
  static DhtMessage decode(byte[] wire, Scope sender) {
    Fields fields = Fields.parse(wire);
    Fields record = Fields.parse(fields.bytes(RECORD));
    byte[] key = fields.bytes(KEY);
    // A reply may leave its key out.
    boolean forThisKey = key.length == 0 || Arrays.equals(record.bytes(RECORD_KEY), key);
    return new DhtMessage(
        fields.varint(TYPE),
        key,
        forThisKey ? record.bytes(RECORD_VALUE) : new byte[0],
        peers(fields.repeated(CLOSER), sender),
        peers(fields.repeated(PROVIDERS), sender));
  }

  private static List<PeerAddress> peers(List<byte[]> encoded, Scope sender) {
    List<PeerAddress> peers = new ArrayList<>();
    for (byte[] wire : encoded.subList(0, Math.min(encoded.size(), MAX_PEERS))) {
      try {
        Fields peer = Fields.parse(wire);
        peers.add(
            new PeerAddress(
                PeerId.decode(peer.bytes(PEER_ID)),
                PeerAddress.decodeAddresses(peer.repeated(PEER_ADDRESS), sender),
                sender));
      } catch (MalformedException e) {
        // The sender only relays these, so one bad entry says nothing of the rest.
      }
    }
    return peers;
  }

  /** Leaves out the addresses that are not for a receiver of this scope. */
  byte[] encode(Scope receiver) {
    FieldWriter out = new FieldWriter().varint(TYPE, type).bytes(KEY, key);
    if (value.length > 0) {
      out.bytes(
          RECORD, new FieldWriter().bytes(RECORD_KEY, key).bytes(RECORD_VALUE, value).toBytes());
    }
    closer.forEach(peer -> out.bytes(CLOSER, encode(peer.sharedWith(receiver))));
    providers.forEach(peer -> out.bytes(PROVIDERS, encode(peer.sharedWith(receiver))));
    return out.toBytes();
  }

  private static byte[] encode(PeerAddress peer) {
    FieldWriter out = new FieldWriter().bytes(PEER_ID, peer.id().toBytes());
    peer.addresses().forEach(address -> out.bytes(PEER_ADDRESS, address.toBytes()));
    return out.toBytes();
  }
}
