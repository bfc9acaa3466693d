package io.startrail.testbed.swarm;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.testbed.link.NodeAttachment;
import io.startrail.testbed.plan.Plan;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One peer of the plan. Its identity, address, repo and blocks survive its restarts. */
final class SwarmMember {
  private static final String ANY_PORT = "/ip4/127.0.0.1/tcp/0";
  private static final int BIND_ATTEMPTS = 5;
  private static final int BIND_PAUSE_MILLIS = 50;

  private final Plan.Peer peer;
  private final Path repo;
  private final NodeAttachment attachment;
  private final SharedStore store;
  private final Supplier<NodeBuilder> builder;
  private final AgentProbe agent;
  private volatile @Nullable Node node;
  private volatile @Nullable String address;

  SwarmMember(
      Plan.Peer peer,
      Path repo,
      NodeAttachment attachment,
      SharedStore store,
      Supplier<NodeBuilder> builder) {
    this.peer = peer;
    this.repo = repo;
    this.attachment = attachment;
    this.store = store;
    this.builder = builder;
    this.agent = new AgentProbe(repo);
  }

  void start() throws IOException {
    boolean listens = !is(Plan.Part.LIGHT_VISITOR);
    listenOn(listens ? List.of(ANY_PORT) : List.of());
  }

  /**
   * Comes back on the port that its provider records name. That may take a moment to be free, and
   * if another socket has taken it the node moves, as a real one would.
   */
  void restart() throws IOException, InterruptedException {
    for (int attempt = 0; attempt < BIND_ATTEMPTS; attempt++) {
      try {
        listenOn(List.of(address().replaceAll("/p2p/.*", "")));
        return;
      } catch (IOException busy) {
        Thread.sleep(BIND_PAUSE_MILLIS);
      }
    }
    start();
  }

  void awaitAgent() throws IOException, InterruptedException {
    if (peer.agent()) {
      agent.awaitCaching();
    }
  }

  /** Takes the agent's figures, if the node is up and has one. */
  void readAgent() throws IOException, InterruptedException {
    if (peer.agent() && node != null) {
      agent.awaitCaching();
      agent.read();
    }
  }

  void crash() {
    Optional<Node> stopping = running();
    node = null;
    stopping.ifPresent(Node::crash);
  }

  Optional<Node> running() {
    return Optional.ofNullable(node);
  }

  Node node() {
    return requireNonNull(node, "the node is down");
  }

  PeerId id() {
    return node().id();
  }

  String address() {
    return requireNonNull(address, "the node does not listen");
  }

  boolean holds(List<Cid> blocks) {
    return blocks.stream().allMatch(cid -> store.sizeOf(cid.multihash()) >= 0);
  }

  long storedBytes() {
    return store.bytes();
  }

  boolean is(Plan.Part part) {
    return peer.part() == part;
  }

  Plan.Peer peer() {
    return peer;
  }

  NodeAttachment attachment() {
    return attachment;
  }

  AgentProbe agent() {
    return agent;
  }

  private void listenOn(List<String> addresses) throws IOException {
    node = builder.get().repo(repo).seed(peer.seed()).blockstore(store).listen(addresses).start();
    address = node().addresses().stream().findFirst().orElse(null);
  }
}
