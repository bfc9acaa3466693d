package io.startrail.addresses;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.MalformedException;
import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The message of libp2p's identify protocol, in which a peer says what it is, which protocols it
 * speaks, where it listens, and at which address it sees the other end. Any field may be left out.
 */
public final class IdentifyMessage {
  public static final String PROTOCOL = "/ipfs/id/1.0.0";

  /** The same message, sent unasked when something in it has changed. */
  public static final String PUSH_PROTOCOL = "/ipfs/id/push/1.0.0";

  private static final int PUBLIC_KEY = 1;
  private static final int LISTEN_ADDRESSES = 2;
  private static final int PROTOCOLS = 3;
  private static final int OBSERVED_ADDRESS = 4;
  private static final int PROTOCOL_VERSION = 5;
  private static final int AGENT = 6;

  private final byte[] wire;
  private final Fields fields;

  private IdentifyMessage(byte[] wire) {
    this.wire = wire;
    this.fields = Fields.parse(wire);
  }

  /** Throws {@link MalformedException}. */
  public static IdentifyMessage decode(byte[] wire) {
    return new IdentifyMessage(wire);
  }

  /** A message that has no addresses or protocols yet. */
  public static IdentifyMessage of(byte[] publicKey, String agent, @Nullable Multiaddr observed) {
    FieldWriter out = new FieldWriter().bytes(PUBLIC_KEY, publicKey);
    if (observed != null) {
      out.bytes(OBSERVED_ADDRESS, observed.toBytes());
    }
    return decode(out.text(PROTOCOL_VERSION, "ipfs/0.1.0").text(AGENT, agent).toBytes());
  }

  /** The program's name and version, or empty. */
  public String agent() {
    return new String(fields.bytes(AGENT), UTF_8);
  }

  public List<String> protocols() {
    return fields.texts(PROTOCOLS);
  }

  /** Binary multiaddrs, unchecked: which of them to believe depends on who sent them. */
  public List<byte[]> listenAddresses() {
    return fields.repeated(LISTEN_ADDRESSES);
  }

  /** Where the sender sees the receiver. Null if it does not say, or the address is unreadable. */
  public @Nullable Multiaddr observedAddress() {
    try {
      return Multiaddr.decode(fields.bytes(OBSERVED_ADDRESS));
    } catch (MalformedException absentOrUnreadable) {
      return null;
    }
  }

  /** Keeps every other field, also those that are unknown here. */
  public IdentifyMessage withListenAddresses(List<Multiaddr> addresses) {
    FieldWriter out = fields.copyWithout(LISTEN_ADDRESSES);
    addresses.forEach(address -> out.bytes(LISTEN_ADDRESSES, address.toBytes()));
    return decode(out.toBytes());
  }

  /** Keeps every other field, also those that are unknown here. */
  public IdentifyMessage withProtocols(List<String> protocols) {
    FieldWriter out = fields.copyWithout(PROTOCOLS);
    protocols.forEach(protocol -> out.text(PROTOCOLS, protocol));
    return decode(out.toBytes());
  }

  public byte[] encode() {
    return wire.clone();
  }
}
