package io.startrail.node.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.node.wire.FieldWriter;
import io.startrail.node.wire.Fields;
import java.util.List;

/** What a peer says of itself in the identify protocol. */
public record PeerInfo(String agent, List<String> protocols, List<Multiaddr> addresses) {
  static final PeerInfo UNKNOWN = new PeerInfo("", List.of(), List.of());

  private static final int PUBLIC_KEY = 1;
  private static final int LISTEN_ADDRESS = 2;
  private static final int PROTOCOL = 3;
  private static final int OBSERVED_ADDRESS = 4;
  private static final int PROTOCOL_VERSION = 5;
  private static final int AGENT = 6;
  private static final int MAX_PROTOCOLS = 64;
  private static final int MAX_NAME_BYTES = 128;

  /** A message may be partial: the fields that it leaves out keep their values. */
  PeerInfo updatedBy(byte[] message) {
    Fields fields = Fields.parse(message);
    byte[] newAgent = fields.bytes(AGENT);
    List<byte[]> newProtocols = fields.repeated(PROTOCOL);
    List<byte[]> newAddresses = fields.repeated(LISTEN_ADDRESS);
    return new PeerInfo(
        newAgent.length == 0 ? agent : name(newAgent),
        newProtocols.isEmpty()
            ? protocols
            : newProtocols.stream().limit(MAX_PROTOCOLS).map(PeerInfo::name).toList(),
        newAddresses.isEmpty() ? addresses : Multiaddr.decodeUsable(newAddresses));
  }

  private static String name(byte[] bytes) {
    return new String(bytes, 0, Math.min(bytes.length, MAX_NAME_BYTES), UTF_8);
  }

  byte[] encode(byte[] publicKey, Multiaddr observed) {
    FieldWriter out = new FieldWriter().bytes(PUBLIC_KEY, publicKey);
    addresses.forEach(address -> out.bytes(LISTEN_ADDRESS, address.toBytes()));
    protocols.forEach(protocol -> out.text(PROTOCOL, protocol));
    return out.bytes(OBSERVED_ADDRESS, observed.toBytes())
        .text(PROTOCOL_VERSION, "ipfs/0.1.0")
        .text(AGENT, agent)
        .toBytes();
  }
}
