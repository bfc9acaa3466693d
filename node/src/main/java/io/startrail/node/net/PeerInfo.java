package io.startrail.node.net;

import io.startrail.addresses.IdentifyMessage;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the node remembers of a peer's identify messages.
 *
 * @param observed the address at which the peer sees this node
 */
public record PeerInfo(
    String agent, List<String> protocols, List<Multiaddr> addresses, @Nullable Multiaddr observed) {
  static final PeerInfo UNKNOWN = new PeerInfo("", List.of(), List.of(), null);
  static final String OUR_AGENT = "startrail-node";

  private static final int MAX_PROTOCOLS = 64;
  private static final int MAX_NAME_CHARS = 128;

  /** A message may be partial: the fields that it leaves out keep their values. */
  PeerInfo updatedBy(byte[] wire, Scope sender) {
    IdentifyMessage message = IdentifyMessage.decode(wire);
    List<String> newProtocols = message.protocols();
    List<byte[]> newAddresses = message.listenAddresses();
    Multiaddr newObserved = message.observedAddress();
    return new PeerInfo(
        message.agent().isEmpty() ? agent : shortened(message.agent()),
        newProtocols.isEmpty()
            ? protocols
            : newProtocols.stream().limit(MAX_PROTOCOLS).map(PeerInfo::shortened).toList(),
        newAddresses.isEmpty() ? addresses : PeerAddress.decodeAddresses(newAddresses, sender),
        newObserved == null ? observed : newObserved);
  }

  private static String shortened(String name) {
    return name.substring(0, Math.min(name.length(), MAX_NAME_CHARS));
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
    return IdentifyMessage.of(publicKey, agent, observed)
        .withListenAddresses(addresses)
        .withProtocols(protocols)
        .encode();
  }
}
