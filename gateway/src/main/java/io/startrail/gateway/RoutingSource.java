package io.startrail.gateway;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What /routing/v1 needs from a cache. Any client chooses the arguments, so no method may start a
 * lookup. None may block, and any may throw, or fail with, {@link Unavailable}.
 */
public interface RoutingSource {
  record Peer(PeerId id, List<Multiaddr> addresses) {}

  /** This node, at the addresses that it announces. */
  Peer self();

  /** Who is known to hold the block. Nobody, if this client may not read it. */
  CompletableFuture<List<Peer>> providers(Cid cid, InetAddress client);

  /** The newest record of a followed name, which may have expired. Null for any other name. */
  CompletableFuture<@Nullable IpnsRecord> record(Name.Key name);
}
