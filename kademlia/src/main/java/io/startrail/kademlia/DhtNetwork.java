package io.startrail.kademlia;

/** Kubo's two DHTs. They speak alike and share no peer table, record or value. */
public enum DhtNetwork {
  /**
   * The public DHT. It also takes peers at private addresses, because private swarms of Nabu and
   * Helia use its protocol ID too.
   */
  PUBLIC("/ipfs/kad/1.0.0"),
  LAN("/ipfs/lan/kad/1.0.0");

  private final String protocol;

  DhtNetwork(String protocol) {
    this.protocol = protocol;
  }

  public String protocol() {
    return protocol;
  }
}
