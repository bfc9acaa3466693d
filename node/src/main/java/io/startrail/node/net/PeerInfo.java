package io.startrail.node.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a peer says in the identify protocol.
 *
 * @param observed where it sees the other end
 */
public record PeerInfo(
    String agent, List<String> protocols, List<Multiaddr> addresses, @Nullable Multiaddr observed) {
  static final PeerInfo UNKNOWN = new PeerInfo("", List.of(), List.of(), null);
  static final String OUR_AGENT = "startrail-node";

  private static final int PUBLIC_KEY = 1;
  private static final int LISTEN_ADDRESS = 2;
  private static final int PROTOCOL = 3;
  private static final int OBSERVED_ADDRESS = 4;
  private static final int PROTOCOL_VERSION = 5;
  private static final int AGENT = 6;
  private static final int MAX_PROTOCOLS = 64;
  private static final int MAX_NAME_BYTES = 128;

  /** A message may be partial: the fields that it leaves out keep their values. */
  PeerInfo updatedBy(byte[] message, Scope sender) {
    Fields fields = Fields.parse(message);
    byte[] newAgent = fields.bytes(AGENT);
    List<byte[]> newProtocols = fields.repeated(PROTOCOL);
    List<byte[]> newAddresses = fields.repeated(LISTEN_ADDRESS);
    return new PeerInfo(
        newAgent.length == 0 ? agent : name(newAgent),
        newProtocols.isEmpty()
            ? protocols
            : newProtocols.stream().limit(MAX_PROTOCOLS).map(PeerInfo::name).toList(),
        newAddresses.isEmpty() ? addresses : PeerAddress.decodeAddresses(newAddresses, sender),
        observedIn(fields));
  }

  private @Nullable Multiaddr observedIn(Fields fields) {
    try {
      return Multiaddr.decode(fields.bytes(OBSERVED_ADDRESS));
    } catch (MalformedException absentOrUnreadable) {
      return observed;
    }
  }

  private static String name(byte[] bytes) {
    return new String(bytes, 0, Math.min(bytes.length, MAX_NAME_BYTES), UTF_8);
  }

  public @Nullable InetAddress observedIp() {
    return observed == null ? null : observed.ip();
  }

  /** True too for a peer that has not said. */
  public boolean mayBeNabu() {
    return agent.isEmpty() || agent.startsWith("nabu") || agent.startsWith("jvm");
  }

  public boolean isEmbeddedNode() {
    return agent.equals(OUR_AGENT);
  }

  byte[] encode(byte[] publicKey) {
    FieldWriter out = new FieldWriter().bytes(PUBLIC_KEY, publicKey);
    addresses.forEach(address -> out.bytes(LISTEN_ADDRESS, address.toBytes()));
    protocols.forEach(protocol -> out.text(PROTOCOL, protocol));
    if (observed != null) {
      out.bytes(OBSERVED_ADDRESS, observed.toBytes());
    }
    return out.text(PROTOCOL_VERSION, "ipfs/0.1.0").text(AGENT, agent).toBytes();
  }
}
