package io.startrail.testbed.kubo;

/** A way in which a test host listens and dials. */
public enum Transport {
  TCP("TCP", "tcp/4001"),
  QUIC("QUIC", "udp/4001/quic-v1"),
  WEBSOCKETS("Websocket", "tcp/4002/ws");

  private final String switchInKubo;
  private final String portAndProtocols;

  Transport(String nameInKubo, String portAndProtocols) {
    this.switchInKubo = "Swarm.Transports.Network." + nameInKubo;
    this.portAndProtocols = portAndProtocols;
  }

  /** The multiaddr at an IPv4 address, without a peer ID. */
  public String at(String ip) {
    return "/ip4/" + ip + "/" + portAndProtocols;
  }

  /** The entry for Addresses.Swarm. */
  public String listenAddress() {
    return at("0.0.0.0");
  }

  String switchInKubo() {
    return switchInKubo;
  }
}
