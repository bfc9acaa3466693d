package io.startrail.node;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.names.Name;
import io.startrail.node.dht.DhtSettings;
import io.startrail.node.net.PeerAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RoutingTest {
  private static final Multihash KEY = Cid.ofRaw(bytes(10, 1)).multihash();

  @RegisterExtension final Nodes nodes = new Nodes();

  private static List<PeerId> providers(Node asker) throws Exception {
    return done(asker.findProviders(KEY, 5)).stream().map(PeerAddress::id).toList();
  }

  @Test
  void aLookupWalksAChainInWhichEachNodeKnowsOnlyItsNeighbours() throws Exception {
    List<Node> chain = new ArrayList<>(List.of(nodes.start()));
    for (int i = 1; i < 6; i++) {
      chain.add(nodes.start());
      link(chain.get(i), chain.get(i - 1));
    }
    chain.get(0).put(bytes(10, 1));

    assertThat(providers(chain.get(5))).containsExactly(chain.get(0).id());
  }

  @Test
  void aRecordIsFoundFromAllOverASwarmWithSmallBuckets() throws Exception {
    DhtSettings small = new DhtSettings(4, 2, Duration.ofDays(2));
    Node first = nodes.start(builder -> builder.dht(small));
    List<Node> swarm = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      swarm.add(nodes.start(builder -> builder.dht(small).bootstrap(first.addresses())));
      done(swarm.get(i).joined());
    }
    Node provider = swarm.remove(7);
    done(provider.provide(KEY));
    swarm.remove(3).crash();

    for (Node asker : swarm) {
      assertThat(providers(asker)).containsExactly(provider.id());
    }
    Node light = nodes.start(builder -> builder.role(Role.LIGHT).dht(small));
    link(light, first);
    done(light.switchboard().connect(provider.id().toBytes(), List.of()));
    assertThat(light.peers()).contains(provider.id());
  }

  @Test
  void aRecordExpiresUnlessItsProviderRenewsIt() throws Exception {
    DhtSettings brief = new DhtSettings(20, 3, Duration.ofMillis(600));
    Node server = nodes.start(builder -> builder.dht(brief));
    Node provider = nodes.start(builder -> builder.dht(brief).role(Role.LIGHT));
    Node leaver = nodes.start(builder -> builder.role(Role.LIGHT));
    provider.put(bytes(10, 1));
    link(provider, server);
    link(leaver, server);
    done(provider.provide(KEY));
    done(leaver.provide(KEY));

    until(() -> providers(server).equals(List.of(provider.id())));
    provider.delete(Cid.ofRaw(bytes(10, 1)));
    until(() -> providers(server).isEmpty());
  }

  @Test
  void aSearchGoesPastProvidersThatCouldNotBeDialled() throws Exception {
    Node server = nodes.start();
    Node asker = nodes.start(builder -> builder.role(Role.LIGHT));
    link(asker, server);
    List<Node> providers = new ArrayList<>();
    for (int i = 0; i < 13; i++) {
      Node provider =
          nodes.start(builder -> builder.role(Role.LIGHT).listen(List.of("/ip4/127.0.0.1/tcp/0")));
      link(provider, server);
      done(provider.provide(KEY));
      providers.add(provider);
    }
    // Servers name the newest first.
    Node oldest = providers.remove(0);
    oldest.close();
    Node holder = nodes.start(builder -> builder.seed(2).listen(oldest.addresses()));
    holder.put(bytes(10, 1));
    providers.forEach(Node::close);

    assertThat(done(asker.get(Cid.ofRaw(bytes(10, 1)), Nodes.LONG))).isEqualTo(bytes(10, 1));
    asker.disconnect(holder.id());
    until(() -> providers(asker).get(0).equals(holder.id()));
  }

  @Test
  void oneServerTakesManyRecordsAndOneThatIsNoServerTakesNone() throws Exception {
    Node provider = nodes.start();
    Node server = nodes.start();
    Node light =
        nodes.start(builder -> builder.role(Role.LIGHT).listen(List.of("/ip4/127.0.0.1/tcp/0")));
    List<byte[]> keys = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      keys.add(Cid.ofRaw(bytes(11, i)).multihash().toBytes());
    }
    keys.add(KEY.toBytes());
    Switchboard board = provider.switchboard();

    done(board.provideAt(server.id().toBytes(), server.addresses(), keys));

    assertThat(providers(server)).containsExactly(provider.id());
    assertThatThrownBy(() -> done(board.provideAt(light.id().toBytes(), light.addresses(), keys)))
        .hasMessageContaining("did not take");
    keys.add(0, Multihash.of(0, new byte[100]).toBytes());
    assertThatThrownBy(() -> done(board.provideAt(server.id().toBytes(), List.of(), keys)))
        .hasMessageContaining("did not take");
    assertThat(done(board.closestPeers(KEY.toBytes())))
        .singleElement()
        .satisfies(closest -> assertThat(closest.getKey()).isEqualTo(server.id().toBytes()));
  }

  @Test
  void aRecordIsFoundOnlyInTheDhtWhereItWasLeft() throws Exception {
    Node server = nodes.start();
    Node provider = nodes.start();
    link(provider, server);
    Switchboard board = provider.switchboard();
    List<byte[]> keys = List.of(KEY.toBytes());

    done(board.provideIn(true, Map.entry(server.id().toBytes(), List.of()), keys));
    assertThat(providers(server)).containsExactly(provider.id());
    assertThat(done(board.findSelfIn(false, KEY.toBytes()))).isEmpty();

    done(board.provideIn(false, Map.entry(server.id().toBytes(), List.of()), keys));
    assertThat(done(board.findSelfIn(false, KEY.toBytes()))).contains(board.announced());
  }

  @Test
  void aValueThatCannotBeVerifiedIsNotStored() throws Exception {
    Node node = nodes.start();
    link(node, nodes.start());
    byte[] key = new Name.Key(node.id()).routingKey();

    assertThatThrownBy(() -> done(node.switchboard().putValue(key, bytes(100, 1))))
        .hasMessageContaining("no DHT peer took the value");
    assertThat(done(node.switchboard().getValues(key))).isEmpty();
  }

  @Test
  void providingToNobodyFails() throws Exception {
    Node full = nodes.start();
    link(nodes.start(builder -> builder.role(Role.LIGHT)), full);

    assertThatThrownBy(() -> done(full.provide(KEY))).hasMessageContaining("no DHT peer took");
  }

  @Test
  void aBootstrapPeerIsDialedAgainWhenItReturns() throws Exception {
    Node hub = nodes.start(builder -> builder.seed(99));
    Node node = nodes.start(builder -> builder.bootstrap(hub.addresses()).timeScale(10));
    until(() -> node.peers().contains(hub.id()));
    hub.crash();
    until(() -> node.peers().isEmpty());

    Node returned = nodes.start(builder -> builder.seed(99).listen(hub.addresses()));

    until(() -> returned.peers().contains(node.id()));
  }

  @Test
  void aboveTheHighWaterMarkOnlyUnprotectedPeersAreClosed() throws Exception {
    Node node = nodes.start(builder -> builder.connectionLimits(2, 3, Duration.ZERO).timeScale(10));
    Node friend = nodes.start();
    node.protect(friend.id());
    link(friend, node);
    link(nodes.start(), node);
    link(nodes.start(), node);
    done(nodes.start().connect(node.addresses().get(0)).exceptionally(trimmedAtOnce -> null));

    until(() -> node.peers().size() == 2);
    assertThat(node.peers()).contains(friend.id());
  }

  @Test
  void dialingTheWrongPeerNamesWhoIsThere() throws Exception {
    Node node = nodes.start();
    Node there = nodes.start();
    String wrong = there.addresses().get(0).replace(there.id() + "", nodes.start().id() + "");

    assertThatThrownBy(() -> done(node.connect(wrong)))
        .hasMessageContaining("the peer there is " + there.id());
  }
}
