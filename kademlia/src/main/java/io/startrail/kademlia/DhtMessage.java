package io.startrail.kademlia;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import java.util.List;

/**
 * A request or a reply of the DHT protocol.
 *
 * @param value empty unless the message has a record for its key
 * @param closer the servers that the sender knows to be closest to the key
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the key is any bytes at all.
public record DhtMessage(
    int type, byte[] key, byte[] value, List<Contact> closer, List<Contact> providers) {
  public static final int PUT_VALUE = 0;
  public static final int GET_VALUE = 1;
  public static final int ADD_PROVIDER = 2;
  public static final int GET_PROVIDERS = 3;
  public static final int FIND_NODE = 4;
  public static final int PING = 5;

  /** As in Kubo, whose reply names every provider that it knows. */
  public static final int MAX_BYTES = 4 << 20;

  static final int MAX_PROVIDER_KEY_BYTES = 80;

  public DhtMessage(int type, byte[] key, List<Contact> closer, List<Contact> providers) {
    this(type, key, new byte[0], closer, providers);
  }

  public static DhtMessage request(int type, byte[] key) {
    return new DhtMessage(type, key, List.of(), List.of());
  }

  static DhtMessage put(byte[] key, byte[] value) {
    return new DhtMessage(PUT_VALUE, key, value, List.of(), List.of());
  }

  /**
   * Throws {@link MalformedException}. Unreadable peers, those past the limit, and addresses that a
   * sender of this scope may not give are left out.
   */
  public static DhtMessage decode(byte[] wire, Scope sender) {
    return DhtCodec.decode(wire, sender, true);
  }

  /**
   * Reads the start of a message, as far as its fields are whole. The providers come last and only
   * the first few are kept, so a host need not buffer all of a long reply.
   */
  public static DhtMessage decodeStart(byte[] start, Scope sender) {
    return DhtCodec.decode(start, sender, false);
  }

  /** Leaves out the addresses that are not for a receiver of this scope. */
  public byte[] encode(Scope receiver) {
    return DhtCodec.encode(this, receiver);
  }

  /**
   * False for a provider record. Some servers echo one back, and that is not the reply to anything.
   */
  public boolean isReply() {
    return type != ADD_PROVIDER;
  }
}
