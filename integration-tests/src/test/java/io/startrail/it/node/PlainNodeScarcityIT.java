package io.startrail.it.node;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.it.faults.Repos;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import io.startrail.node.Role;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.Transports;
import io.startrail.wire.Framing;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The embedded node, without the agent, when it is short of descriptors or of heap. */
class PlainNodeScarcityIT {
  private static final byte[] BLOCK = Content.random(1, 200_000);

  @RegisterExtension final Lab lab = new Lab();
  private HostBuilder builder;
  private Cid cid;

  @BeforeEach
  void storeABlock() throws IOException {
    builder = lab.host(HostKind.EMBEDDED).withoutAgent();
    cid = Repos.putInHost(builder.repo(), BLOCK);
  }

  private Node newReader() throws IOException {
    return lab.node(Node.builder().role(Role.LIGHT));
  }

  private void assertServes(Host host) throws Exception {
    Node reader = newReader();
    reader.connect(host.address()).get(PATIENCE.toSeconds(), SECONDS);
    assertThat(reader.get(cid, PATIENCE).get()).isEqualTo(BLOCK);
    assertThat(host.process().stderr()).isEmpty();
  }

  @Test
  void idleSocketsLockNobodyOut() throws Exception {
    Host host = builder.wrappedIn("prlimit", "--nofile=128").start();
    for (int i = 0; i < 300; i++) {
      Socket idle = new Socket();
      lab.afterTest(idle::close);
      idle.connect(Multiaddr.parse(host.address()).socket());
    }

    assertServes(host);
  }

  @Test
  void itServesAgainAfterHavingHadNoDescriptorAtAll() throws Exception {
    Host host = builder.start();
    limitDescriptors(host, 3);
    CompletableFuture<Void> early = newReader().connect(host.address());
    assertThatThrownBy(() -> early.get(1, SECONDS)).isInstanceOf(TimeoutException.class);

    limitDescriptors(host, 1024);

    assertServes(host);
  }

  private void limitDescriptors(Host host, int most) throws Exception {
    String pid = "--pid=" + host.process().process().pid();
    ProcessBuilder prlimit = new ProcessBuilder("prlimit", pid, "--nofile=" + most + ":");
    assertThat(lab.start("prlimit-" + most, prlimit).awaitExit()).isZero();
  }

  /** A thousand streams each begin a message, for which the node would set 260 kB aside. */
  @Test
  void unfinishedMessagesDoNotFillASmallHeap() throws Exception {
    Host host = builder.jvmFlags("-Xmx128m", "-XX:+ExitOnOutOfMemoryError").start();
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    lab.afterTest(() -> group.shutdownGracefully(0, 5, SECONDS).await());
    Loop loop = new Loop(group.next(), 1);
    PeerAddress target = Transports.parsePeer(host.address());
    for (int peer = 0; peer < 10; peer++) {
      Identity identity = Identity.generate(new Random(peer));
      Swarm swarm = new Swarm(loop, identity, ConnectionLimits.DEFAULT);
      Transports.addTo(swarm, loop, identity, null, null);
      loop.call(() -> swarm.connect(target).thenCompose(done -> beginMessages(swarm, target)))
          .get(PATIENCE.toSeconds(), SECONDS);
    }

    assertServes(host);
  }

  private static CompletableFuture<Void> beginMessages(Swarm swarm, PeerAddress target) {
    Protocol unframed = new Protocol("/ipfs/bitswap/1.2.0", () -> Framing.fixed(1));
    byte[] startOfTwoMebibytes = {-128, -128, -128, 1, 0};
    List<CompletableFuture<Void>> sends = new ArrayList<>();
    try {
      for (int i = 0; i < 100; i++) {
        sends.add(swarm.open(target.id(), unframed, (s, frame) -> {}).send(startOfTwoMebibytes));
      }
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
    return CompletableFuture.allOf(sends.toArray(CompletableFuture<?>[]::new));
  }
}
