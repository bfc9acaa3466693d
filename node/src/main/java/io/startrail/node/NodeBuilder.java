package io.startrail.node;

import io.netty.channel.EventLoopGroup;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.common.LogLines;
import io.startrail.config.Overrides;
import io.startrail.node.dht.DhtSettings;
import io.startrail.node.exchange.BlockListener;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Links;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.secure.Identity;
import io.startrail.node.store.Blockstore;
import io.startrail.node.store.FileBlockstore;
import io.startrail.node.store.MemoryBlockstore;
import io.startrail.node.transport.Transports;
import io.startrail.node.transport.ws.CertificateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Configures and starts a {@link Node}. By default it is a full peer with a fresh identity, which
 * keeps its blocks in memory and listens on a free loopback port.
 */
public final class NodeBuilder {
  private @Nullable Path repo;
  private @Nullable EventLoopGroup eventLoops;
  private @Nullable Long seed;
  private @Nullable Blockstore store;
  private @Nullable List<Multiaddr> listen;
  private @Nullable List<PeerAddress> bootstrap;
  private @Nullable Links links;
  private Role role = Role.FULL;
  private boolean readsLikeKubo;
  private boolean joinsPublicNetwork;
  private Overrides overrides = Overrides.NONE;
  private Dns dns = Dns.system();
  private double timeScale = 1;
  private @Nullable ConnectionLimits limits;
  private DhtSettings dht = DhtSettings.DEFAULT;
  private BlockListener onBlock = (sender, cid, bytes) -> {};

  NodeBuilder() {}

  /** Where the config and the blocks are kept. Other settings here override the config. */
  public NodeBuilder repo(Path directory) {
    repo = directory;
    return this;
  }

  /** Runs the node on one loop of this NIO group, which must outlive it. */
  public NodeBuilder eventLoops(EventLoopGroup shared) {
    eventLoops = shared;
    return this;
  }

  /**
   * For tests: fixes the random choices, and the identity unless the repo has one. Anybody who
   * knows the seed has the private key.
   */
  public NodeBuilder seed(long value) {
    seed = value;
    return this;
  }

  public NodeBuilder inMemory() {
    return blockstore(new MemoryBlockstore());
  }

  /** The store is called on the event loop, so it must not block. */
  public NodeBuilder blockstore(Blockstore blocks) {
    store = blocks;
    return this;
  }

  public NodeBuilder role(Role value) {
    role = value;
    return this;
  }

  /** For simulations: the node chooses whom to ask for a block, and when, as Kubo does. */
  public NodeBuilder readsLikeKubo(boolean value) {
    readsLikeKubo = value;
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

  /** The node fails to start unless it can bind all of these. */
  public NodeBuilder listen(List<String> multiaddrs) {
    listen = multiaddrs.stream().map(Transports::parseListenAddress).toList();
    return this;
  }

  public NodeBuilder bootstrap(List<String> multiaddrs) {
    bootstrap = multiaddrs.stream().map(Transports::parsePeer).toList();
    return this;
  }

  /**
   * Joins the public IPFS network, as {@code "auto"} in {@code Bootstrap} does. A repo that this
   * start creates listens on port 4002 of every interface, with TCP, QUIC and WebSockets. Any other
   * node that would listen on a free loopback port listens on that TCP port.
   */
  public NodeBuilder joinPublicNetwork() {
    joinsPublicNetwork = true;
    return this;
  }

  /** Only a node that is a program of its own takes settings from the environment. */
  NodeBuilder overrides(Overrides given) {
    overrides = given;
    return this;
  }

  public NodeBuilder dns(Dns resolver) {
    dns = resolver;
    return this;
  }

  /** For simulations: shapes the connections among the nodes that are given the same object. */
  public NodeBuilder links(Links shared) {
    links = shared;
    return this;
  }

  public NodeBuilder onBlock(BlockListener listener) {
    onBlock = listener;
    return this;
  }

  /** Blocks until the node listens, so it must not be called on an event loop. */
  public Node start() throws IOException {
    Random random = seed == null ? new SecureRandom() : new Random(seed);
    Identity fresh = Identity.generate(random);
    Repo opened =
        repo == null
            ? new Repo(RepoConfig.DEFAULT, fresh, RepoLock.NONE)
            : Repo.open(repo, fresh, joinsPublicNetwork, List.of(), overrides);
    try {
      if (repo != null) {
        Repo.warnings(repo, opened.config()).forEach(line -> LogLines.print("node: " + line));
      }
      if (repo != null && Files.exists(repo.resolve("datastore_spec"))) {
        LogLines.print(
            "node: "
                + repo
                + " is Kubo's. This node takes its peer ID, sees none of its blocks,"
                + " and keeps it from starting; give the node a repo of its own with --repo");
      }
      return Node.start(
          settings(opened, random),
          opened.lock(),
          new Threads(eventLoops, store == null && repo != null));
    } catch (IOException | RuntimeException e) {
      opened.lock().close();
      throw e;
    }
  }

  private NodeSettings settings(Repo opened, Random random) {
    RepoConfig config = opened.config();
    boolean isPublic = joinsPublicNetwork || (bootstrap == null && config.autoBootstrap());
    List<PeerAddress> named = new ArrayList<>(bootstrap != null ? bootstrap : config.bootstrap());
    named.addAll(config.peering());
    CertificateFiles certificate = config.certificate();
    return new NodeSettings(
        repo,
        opened.identity(),
        random,
        role,
        readsLikeKubo,
        timeScale,
        listen != null ? listen : usualListen(config),
        listen != null,
        certificate == null || repo == null ? null : certificate.in(repo),
        config.announce(),
        named,
        isPublic ? PublicNetwork.BOOTSTRAP : List.of(),
        dns,
        limits != null ? limits : config.limits(),
        config.routing(),
        config.takesRelays(),
        dht,
        store != null ? store : usualStore(),
        links,
        onBlock);
  }

  private List<Multiaddr> usualListen(RepoConfig config) {
    if (role != Role.FULL) {
      return List.of();
    }
    boolean unchosen = config.swarm().equals(RepoConfig.DEFAULT.swarm());
    return joinsPublicNetwork && unchosen
        ? PublicNetwork.onTcp()
        : Transports.available(config.swarm());
  }

  private Blockstore usualStore() {
    return repo == null ? new MemoryBlockstore() : new FileBlockstore(repo.resolve("blocks"));
  }
}
