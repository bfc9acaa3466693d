package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Role;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** An origin and two readers, in this JVM. Blocks can pass between them only through the host. */
record Peers(Node origin, Node first, Node second) {
  static Peers around(Host host, Lab lab) throws IOException {
    // With a port, the readers would find the origin through the host's DHT and go there.
    Node origin = connect(Node.builder().listen(List.of()), host, lab);
    return new Peers(origin, reader(host, lab), reader(host, lab));
  }

  static Node reader(Host host, Lab lab) throws IOException {
    return connect(Node.builder().role(Role.LIGHT), host, lab);
  }

  static Node connect(NodeBuilder builder, Host host, Lab lab) throws IOException {
    Node node = lab.node(builder);
    node.connect(host.address()).join();
    return node;
  }

  /** Publishes a block at the origin and leaves both readers wanting it. */
  List<CompletableFuture<byte[]>> want(byte[] block) throws IOException {
    Cid cid = origin.put(block);
    return List.of(first.get(cid, PATIENCE), second.get(cid, PATIENCE));
  }

  /** Has the host cache a block and serve it to both readers. */
  Cid share(byte[] block) throws IOException {
    want(block).forEach(read -> assertThat(read.join()).isEqualTo(block));
    return Cid.ofRaw(block);
  }

  void leave() {
    List.of(origin, first, second).forEach(Node::close);
  }
}
