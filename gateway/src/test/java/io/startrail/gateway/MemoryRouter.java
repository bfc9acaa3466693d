package io.startrail.gateway;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A node that holds one block, and follows no name. */
final class MemoryRouter implements RoutingSource {
  static final Cid HELD = Cid.ofRaw(new byte[1]);
  static final PeerId SELF = new PeerId(Cid.ofRaw(new byte[2]).multihash());
  static final String TCP = "/ip4/45.1.0.2/tcp/4001";
  static final String LAN = "/ip4/192.168.1.2/tcp/4001";
  static final String HTTPS = "/dns/cache.example/tcp/443/tls/http";
  static final String WSS = "/dns4/cache.example/tcp/443/tls/ws";

  volatile List<Multiaddr> addresses =
      Stream.of(TCP, LAN, HTTPS, WSS).map(Multiaddr::parse).toList();

  @Override
  public Peer self() {
    return new Peer(SELF, addresses);
  }

  @Override
  public CompletableFuture<List<Peer>> providers(Cid cid, InetAddress client) {
    return CompletableFuture.completedFuture(cid.equals(HELD) ? List.of(self()) : List.of());
  }

  @Override
  public CompletableFuture<IpnsRecord> record(Name.Key name) {
    return CompletableFuture.completedFuture(null);
  }
}
