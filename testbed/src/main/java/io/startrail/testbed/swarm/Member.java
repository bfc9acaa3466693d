package io.startrail.testbed.swarm;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.testbed.link.Endpoint;
import io.startrail.testbed.plan.Plan;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One peer of the plan through all its lives: its identity, address, repo and blocks stay. */
final class Member {
  private final Plan.Peer peer;
  private final Path repo;
  private final Endpoint endpoint;
  private final SharedStore store;
  private final Supplier<NodeBuilder> builder;
  private final AgentProbe agent;
  private volatile @Nullable Node node;
  private volatile @Nullable String address;

  Member(
      Plan.Peer peer,
      Path repo,
      Endpoint endpoint,
      SharedStore store,
      Supplier<NodeBuilder> builder) {
    this.peer = peer;
    this.repo = repo;
    this.endpoint = endpoint;
    this.store = store;
    this.builder = builder;
    this.agent = new AgentProbe(repo);
  }

  void start() throws IOException {
    NodeBuilder next = builder.get().repo(repo).seed(peer.seed()).blockstore(store);
    if (peer.part() == Plan.Part.LIGHT_VISITOR) {
      node = next.start();
      return;
    }
    String listen = address == null ? "/ip4/127.0.0.1/tcp/0" : address.replaceAll("/p2p/.*", "");
    node = next.listen(List.of(listen)).start();
    address = node().addresses().get(0);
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

  Endpoint endpoint() {
    return endpoint;
  }

  AgentProbe agent() {
    return agent;
  }
}
