package io.startrail.node;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.RoutingType;
import io.startrail.node.dht.DhtSettings;
import io.startrail.node.exchange.BlockListener;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Links;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import io.startrail.node.store.Blockstore;
import io.startrail.node.transport.ws.CertificateFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * What a node runs with: the repo's config, overridden by the builder's calls. Only the two classes
 * that assemble a node read it, and they give each part the values that it uses.
 *
 * @param mustListen whether an address that cannot be bound stops the node from starting
 * @param namedPeers the bootstrap and peering peers that the operator gave
 * @param publicPeers the public network's bootstrap peers, if the node is to join it
 */
record NodeSettings(
    @Nullable Path repo,
    Identity identity,
    Random random,
    Role role,
    boolean readsLikeKubo,
    double timeScale,
    List<Multiaddr> listen,
    boolean mustListen,
    @Nullable CertificateFiles certificate,
    AnnounceRules announce,
    List<PeerAddress> namedPeers,
    List<PeerAddress> publicPeers,
    Dns dns,
    ConnectionLimits limits,
    RoutingType routing,
    boolean takesRelays,
    DhtSettings dht,
    Blockstore store,
    @Nullable Links links,
    BlockListener onBlock) {
  boolean isFull() {
    return role == Role.FULL;
  }

  boolean servesDht() {
    return isFull() && (routing == RoutingType.AUTO || routing == RoutingType.SERVER);
  }
}
