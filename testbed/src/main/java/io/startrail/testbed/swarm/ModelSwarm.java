package io.startrail.testbed.swarm;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoopGroup;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Role;
import io.startrail.node.dht.DhtSettings;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Links;
import io.startrail.testbed.link.NodeAttachment;
import io.startrail.testbed.link.ShapedNetwork;
import io.startrail.testbed.plan.Parameter;
import io.startrail.testbed.plan.Plan;
import io.startrail.testbed.plan.Setup;
import io.startrail.testbed.plan.Trial;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** The nodes of one trial, and the network between them. */
final class ModelSwarm implements AutoCloseable {
  private final Setup setup;
  private final double timeScale;
  private final EventLoopGroup loops;
  private final ShapedNetwork network;
  private final Links links;
  private final List<SwarmMember> members = new ArrayList<>();
  private final Map<PeerId, NodeAttachment> attachments = new ConcurrentHashMap<>();
  private final LongAdder readBytes = new LongAdder();
  private final LongAdder readWithinRegionBytes = new LongAdder();

  ModelSwarm(Trial trial, double timeScale, EventLoopGroup loops) {
    this.setup = trial.setup();
    this.timeScale = timeScale;
    this.loops = loops;
    Parameter far = setup.has(Parameter.FAR_LATENCY) ? Parameter.FAR_LATENCY : Parameter.LATENCY;
    ShapedNetwork.Delays delays =
        new ShapedNetwork.Delays(
            setup.time(Parameter.LATENCY), setup.time(far), setup.get(Parameter.JITTER) / 100.0);
    ShapedNetwork shaped = new ShapedNetwork(delays, timeScale, trial.seed(), System::nanoTime);
    this.network = shaped;
    this.links = new Links((local, remote) -> shaped.link(attachment(local), attachment(remote)));
  }

  /** Starts every node, unconnected, each with a repo of its own in the directory. */
  void start(List<Plan.Peer> peers, Map<String, String> settings, Path directory)
      throws IOException, InterruptedException {
    Map<Multihash, byte[]> everyBlock = new ConcurrentHashMap<>();
    for (Plan.Peer peer : peers) {
      Path repo = directory.resolve("node-" + members.size());
      AgentProbe.configure(repo, peer.agent(), settings);
      NodeAttachment attachment = network.attachment(peer.region(), peer.uplink());
      SharedStore store = new SharedStore(everyBlock);
      SwarmMember member = new SwarmMember(peer, repo, attachment, store, () -> builder(peer));
      members.add(member);
      member.start();
      attachments.put(member.id(), attachment);
    }
    for (SwarmMember member : members) {
      member.awaitAgent();
    }
  }

  /** Dials the member's contacts. One that is down is simply not a neighbour. */
  CompletableFuture<Void> dialContacts(SwarmMember member) {
    return CompletableFuture.allOf(
        contacts(member).stream()
            .map(contact -> member.node().connect(contact.address()).exceptionally(down -> null))
            .toArray(CompletableFuture<?>[]::new));
  }

  List<SwarmMember> contacts(SwarmMember member) {
    return member.peer().contacts().stream().map(members::get).toList();
  }

  /**
   * The peer through which a member joins the DHT: a bootstrap node or, if there is none, a
   * contact.
   */
  SwarmMember entrance(SwarmMember member) {
    List<SwarmMember> bootstrap =
        members(Plan.Part.BOOTSTRAP).stream().filter(other -> !other.equals(member)).toList();
    List<SwarmMember> known = bootstrap.isEmpty() ? contacts(member) : bootstrap;
    return known.get(members.indexOf(member) % known.size());
  }

  List<SwarmMember> members() {
    return members;
  }

  List<SwarmMember> members(Plan.Part part) {
    return members.stream().filter(member -> member.is(part)).toList();
  }

  ShapedNetwork network() {
    return network;
  }

  /** The block bytes that nodes have taken for their own requests. */
  long readBytes() {
    return readBytes.sum();
  }

  long readWithinRegionBytes() {
    return readWithinRegionBytes.sum();
  }

  @Override
  public void close() {
    members.forEach(SwarmMember::crash);
  }

  private NodeBuilder builder(Plan.Peer peer) {
    ConnectionLimits limits = limits(peer.part());
    int k = setup.count(Parameter.BUCKET_SIZE);
    return Node.builder()
        .eventLoops(loops)
        .links(links)
        .timeScale(timeScale)
        .role(peer.part() == Plan.Part.LIGHT_VISITOR ? Role.LIGHT : Role.FULL)
        .readsLikeKubo(peer.part().visits())
        .connectionLimits(limits.low(), limits.high(), limits.grace())
        .dht(new DhtSettings(k, (k + 1) / 2, DhtSettings.DEFAULT.recordLifetime()))
        .onBlock((sender, cid, size) -> countRead(peer, sender, size));
  }

  /**
   * A flash crowd is far larger than the swarm that it visits. Its origin hangs up on nobody, which
   * would stall the plain arm's transfers, and its bystanders have Kubo's usual limits.
   */
  private ConnectionLimits limits(Plan.Part part) {
    ConnectionLimits usual = new ConnectionLimits(32, 96, ConnectionLimits.DEFAULT.grace());
    if (part == Plan.Part.BYSTANDER) {
      return usual;
    }
    boolean mobbed = part == Plan.Part.ORIGIN && setup.has(Parameter.CROWD);
    int neighbours = setup.count(Parameter.NEIGHBOURS);
    return new ConnectionLimits(
        neighbours, mobbed ? Integer.MAX_VALUE : 2 * neighbours, usual.grace());
  }

  private void countRead(Plan.Peer reader, PeerId sender, int size) {
    readBytes.add(size);
    if (attachment(sender).region() == reader.region()) {
      readWithinRegionBytes.add(size);
    }
  }

  private NodeAttachment attachment(PeerId id) {
    return requireNonNull(attachments.get(id), "a peer from outside the swarm");
  }
}
