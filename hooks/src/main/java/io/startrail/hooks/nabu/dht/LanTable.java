package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The LAN DHT's servers: the peers on private addresses that speak it and are connected. */
final class LanTable implements RoutingTable {
  static final String PROTOCOL = "/ipfs/lan/kad/1.0.0";

  private final Peers peers;

  LanTable(Peers peers) {
    this.peers = peers;
  }

  @Override
  public String protocol() {
    return PROTOCOL;
  }

  Stream<Link> links() {
    return peers.links().filter(this::has);
  }

  boolean has(Link link) {
    return link.isLocal() && link.speaks(PROTOCOL);
  }

  @Override
  public List<Provider> servers() {
    Set<PeerId> seen = new HashSet<>();
    return links().filter(link -> seen.add(link.peer())).map(Link::provider).toList();
  }

  @Override
  public boolean admits(Link link) {
    return link.isLocal();
  }
}
