package io.startrail.node.dht;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.node.Node;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DhtServerTest {
  private static final Multihash KEY = Cid.ofRaw(new byte[1]).multihash();

  private final EventLoopGroup group = new NioEventLoopGroup(1);
  private final Loop loop = new Loop(group.next(), 1);
  private final Swarm swarm =
      new Swarm(loop, Identity.generate(new Random(1)), ConnectionLimits.DEFAULT, null);

  @AfterEach
  void stop() {
    loop.stop();
    group.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  @ParameterizedTest
  @EnumSource(Network.class)
  void aRecordIsGivenOutOnlyInTheDhtWhereItWasLeft(Network leftIn) throws Exception {
    try (Node node = Node.builder().start()) {
      PeerAddress server = PeerAddress.parse(node.addresses().get(0));
      loop.call(() -> new Requests(loop, swarm, leftIn).provide(server, List.of(KEY)))
          .get(60, SECONDS);

      for (Network askedIn : Network.values()) {
        DhtMessage request = DhtMessage.request(DhtMessage.GET_PROVIDERS, KEY.toBytes());
        DhtMessage reply =
            loop.call(() -> new Requests(loop, swarm, askedIn).ask(server, request))
                .get(60, SECONDS);
        assertThat(reply.providers()).hasSize(askedIn == leftIn ? 1 : 0);
      }
    }
  }
}
