package io.startrail.node.dht;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.util.ArrayList;
import java.util.List;

/** A Kademlia request or reply. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the key is any bytes at all.
record DhtMessage(long type, byte[] key, List<PeerAddress> closer, List<PeerAddress> providers) {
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
  private static final int CLOSER = 8;
  private static final int PROVIDERS = 9;
  private static final int PEER_ID = 1;
  private static final int PEER_ADDRESS = 2;

  static DhtMessage request(int type, byte[] key) {
    return new DhtMessage(type, key, List.of(), List.of());
  }

  /**
   * Throws {@link MalformedException}. Unreadable peers, and those past the limit, are left out.
   */
  static DhtMessage decode(byte[] wire) {
    Fields fields = Fields.parse(wire);
    return new DhtMessage(
        fields.varint(TYPE),
        fields.bytes(KEY),
        peers(fields.repeated(CLOSER)),
        peers(fields.repeated(PROVIDERS)));
  }

  private static List<PeerAddress> peers(List<byte[]> encoded) {
    List<PeerAddress> peers = new ArrayList<>();
    for (byte[] wire : encoded.subList(0, Math.min(encoded.size(), MAX_PEERS))) {
      try {
        Fields peer = Fields.parse(wire);
        PeerId id = PeerId.decode(peer.bytes(PEER_ID));
        peers.add(new PeerAddress(id, Multiaddr.decodeUsable(peer.repeated(PEER_ADDRESS))));
      } catch (MalformedException e) {
        // The sender only relays these, so one bad entry says nothing of the rest.
      }
    }
    return peers;
  }

  byte[] encode() {
    FieldWriter out = new FieldWriter().varint(TYPE, type).bytes(KEY, key);
    closer.forEach(peer -> out.bytes(CLOSER, encode(peer)));
    providers.forEach(peer -> out.bytes(PROVIDERS, encode(peer)));
    return out.toBytes();
  }

  private static byte[] encode(PeerAddress peer) {
    FieldWriter out = new FieldWriter().bytes(PEER_ID, peer.id().toBytes());
    peer.addresses().forEach(address -> out.bytes(PEER_ADDRESS, address.toBytes()));
    return out.toBytes();
  }
}
