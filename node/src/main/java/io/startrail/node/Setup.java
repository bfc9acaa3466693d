package io.startrail.node;

import io.startrail.node.dht.DhtSettings;
import io.startrail.node.exchange.BlockListener;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Links;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import io.startrail.node.store.Blockstore;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** What a node runs with, once the builder and the repo have both had their say. */
record Setup(
    @Nullable Path repo,
    Identity identity,
    Random random,
    Role role,
    double timeScale,
    List<Multiaddr> listen,
    List<PeerAddress> bootstrap,
    ConnectionLimits limits,
    DhtSettings dht,
    Blockstore store,
    @Nullable Links links,
    BlockListener onBlock) {
  boolean isFull() {
    return role == Role.FULL;
  }
}
