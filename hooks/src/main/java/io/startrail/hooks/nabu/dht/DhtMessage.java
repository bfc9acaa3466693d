package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Protobuf;
import java.util.List;
import java.util.stream.Stream;

/**
 * A DHT request or reply.
 *
 * @param value the record's, or empty
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record DhtMessage(
    int type, byte[] key, byte[] value, List<Provider> closer, List<Provider> providers) {
  static final int PUT_VALUE = 0;
  static final int GET_VALUE = 1;
  static final int ADD_PROVIDER = 2;
  static final int GET_PROVIDERS = 3;
  static final int FIND_NODE = 4;

  private static final int MAX_PROVIDERS = 128;

  private static final int TYPE = 1;
  private static final int KEY = 2;
  private static final int RECORD = 3;
  private static final int CLOSER = 8;
  private static final int PROVIDERS = 9;
  private static final int RECORD_KEY = 1;
  private static final int RECORD_VALUE = 2;
  private static final int PEER_ID = 1;
  private static final int PEER_ADDRESSES = 2;

  static DhtMessage request(int type, byte[] key) {
    return new DhtMessage(type, key, new byte[0], List.of(), List.of());
  }

  DhtMessage withValue(byte[] changed) {
    return new DhtMessage(type, key, changed, closer, providers);
  }

  DhtMessage withPeers(List<Provider> changedCloser, List<Provider> changedProviders) {
    return new DhtMessage(type, key, value, changedCloser, changedProviders);
  }

  /**
   * Keeps only the addresses that a sender in this scope may supply. Throws {@link
   * MalformedException}.
   */
  static DhtMessage decode(byte[] wire, Scope sender) {
    Protobuf message = Protobuf.decode(wire);
    return new DhtMessage(
        (int) message.varint(TYPE),
        message.bytes(KEY),
        Protobuf.decode(message.bytes(RECORD)).bytes(RECORD_VALUE),
        peers(message.repeated(CLOSER).limit(Walk.CLOSEST), sender),
        peers(message.repeated(PROVIDERS).limit(MAX_PROVIDERS), sender));
  }

  private static List<Provider> peers(Stream<byte[]> encoded, Scope sender) {
    return encoded
        .<Provider>mapMulti(
            (bytes, keep) -> {
              try {
                Protobuf peer = Protobuf.decode(bytes);
                List<Multiaddr> addresses = Addresses.decode(peer.repeated(PEER_ADDRESSES));
                keep.accept(
                    new Provider(
                        PeerId.decode(peer.bytes(PEER_ID)),
                        Addresses.texts(Addresses.within(sender, addresses))));
              } catch (MalformedException e) {
                // One bad record does not spoil the others.
              }
            })
        .toList();
  }

  byte[] encode() {
    Protobuf message = new Protobuf().add(TYPE, type).add(KEY, key);
    if (value.length > 0) {
      message.add(RECORD, new Protobuf().add(RECORD_KEY, key).add(RECORD_VALUE, value).encode());
    }
    closer.forEach(peer -> message.add(CLOSER, encode(peer)));
    providers.forEach(peer -> message.add(PROVIDERS, encode(peer)));
    return message.encode();
  }

  private static byte[] encode(Provider peer) {
    Protobuf record = new Protobuf().add(PEER_ID, peer.peer().toBytes());
    Addresses.parse(peer.addresses())
        .forEach(address -> record.add(PEER_ADDRESSES, address.toBytes()));
    return record.encode();
  }
}
