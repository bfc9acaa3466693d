package io.startrail.node;

import io.netty.channel.EventLoopGroup;
import io.startrail.node.dht.DhtSettings;
import io.startrail.node.exchange.BlockListener;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Links;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import io.startrail.node.store.Blockstore;
import io.startrail.node.store.FileBlockstore;
import io.startrail.node.store.MemoryBlockstore;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** With nothing set: a full peer with a fresh identity, in memory, on a free loopback port. */
public final class NodeBuilder {
  private @Nullable Path repo;
  private @Nullable EventLoopGroup eventLoops;
  private @Nullable Long seed;
  private @Nullable Blockstore store;
  private @Nullable List<Multiaddr> listen;
  private @Nullable List<PeerAddress> bootstrap;
  private @Nullable Links links;
  private Role role = Role.FULL;
  private double timeScale = 1;
  private ConnectionLimits limits = ConnectionLimits.DEFAULT;
  private DhtSettings dht = DhtSettings.DEFAULT;
  private BlockListener onBlock = (sender, cid, bytes) -> {};

  NodeBuilder() {}

  /** Where the config and the blocks are kept. Other settings here override the config. */
  public NodeBuilder repo(Path directory) {
    repo = directory;
    return this;
  }

  /** An NIO group that outlives the node. The node takes one of its loops. */
  public NodeBuilder eventLoops(EventLoopGroup shared) {
    eventLoops = shared;
    return this;
  }

  /** Fixes the random choices, and the identity unless the repo has one. The key is guessable. */
  public NodeBuilder seed(long value) {
    seed = value;
    return this;
  }

  public NodeBuilder inMemory() {
    return blockstore(new MemoryBlockstore());
  }

  /** It is called on the event loop, so it must not block. */
  public NodeBuilder blockstore(Blockstore blocks) {
    store = blocks;
    return this;
  }

  public NodeBuilder role(Role value) {
    role = value;
    return this;
  }

  /**
   * At 10, the node's timers and the deadlines given to it run ten times as fast. Timeouts that
   * only guard against dead peers keep their length.
   */
  public NodeBuilder timeScale(double speed) {
    if (!Double.isFinite(speed) || speed <= 0) {
      throw new IllegalArgumentException("the time scale must be above zero, not " + speed);
    }
    timeScale = speed;
    return this;
  }

  public NodeBuilder connectionLimits(int low, int high, Duration grace) {
    limits = new ConnectionLimits(low, high, grace);
    return this;
  }

  public NodeBuilder dht(DhtSettings settings) {
    dht = settings;
    return this;
  }

  public NodeBuilder listen(List<String> multiaddrs) {
    listen = multiaddrs.stream().map(Multiaddr::parse).toList();
    return this;
  }

  public NodeBuilder bootstrap(List<String> multiaddrs) {
    bootstrap = multiaddrs.stream().map(PeerAddress::parse).toList();
    return this;
  }

  public NodeBuilder links(Links shared) {
    links = shared;
    return this;
  }

  public NodeBuilder onBlock(BlockListener listener) {
    onBlock = listener;
    return this;
  }

  /** Returns once the node listens. Not for an event loop's thread. */
  public Node start() throws IOException {
    Random random = seed == null ? new SecureRandom() : new Random(seed);
    Identity fresh = Identity.generate(random);
    Repo opened = repo == null ? new Repo(RepoConfig.DEFAULT, fresh) : Repo.open(repo, fresh);
    RepoConfig config = opened.config();
    config
        .skipped()
        .forEach(
            entry -> System.err.println("node: skipping " + entry + ": not plain TCP to an IP"));
    List<Multiaddr> usualListen = role == Role.FULL ? config.swarm() : List.of();
    Setup setup =
        new Setup(
            repo,
            opened.identity(),
            random,
            role,
            timeScale,
            listen != null ? listen : usualListen,
            bootstrap != null ? bootstrap : config.bootstrap(),
            limits,
            dht,
            store != null ? store : usualStore(),
            links,
            onBlock);
    return Node.start(setup, new Threads(eventLoops, store == null && repo != null));
  }

  private Blockstore usualStore() {
    return repo == null ? new MemoryBlockstore() : new FileBlockstore(repo.resolve("blocks"));
  }
}
