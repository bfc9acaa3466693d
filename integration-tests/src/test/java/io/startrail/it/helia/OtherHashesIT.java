package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.DHT_SERVER;
import static io.startrail.it.harness.Wait.await;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.cache.site.share.Gossip;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Network;
import io.startrail.names.ContentPath;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Role;
import io.startrail.node.net.PeerAddress;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Helia's DHT servers reset the stream at a provider key that is no SHA2-256 multihash. */
class OtherHashesIT extends Scenario {
  @Test
  void recordsOfEveryHashAreLeftAndFound() throws Exception {
    assumeTrue(kind == HostKind.EMBEDDED, "this test has no host");
    HeliaPeer server = lab.helia(DHT_SERVER);
    Node provider =
        joined(Node.builder().listen(List.of("/ip4/" + Network.ip() + "/tcp/0")), server);
    List<Cid> cids =
        Stream.of(HashFunction.BLAKE3, HashFunction.SHA2_256, HashFunction.SHA2_512)
            .map(function -> Cid.v1(Cid.RAW, function.hash(Content.random(1, 9))))
            .toList();
    List<byte[]> keys = cids.stream().map(cid -> cid.multihash().toBytes()).toList();

    provider
        .switchboard()
        .provideIn(/* lan= */ false, Map.entry(server.id().toBytes(), List.of()), keys)
        .get(60, SECONDS);

    Node reader = joined(Node.builder().role(Role.LIGHT), server);
    for (Cid cid : cids) {
      assertThat(server.storedProviders(cid)).containsExactly(provider.id());
      assertThat(reader.findProviders(cid.multihash(), 1).get(60, SECONDS))
          .map(PeerAddress::id)
          .containsExactly(provider.id());
    }
  }

  @Test
  void theCachesOfASiteFindEachOther() throws Exception {
    HeliaPeer server = lab.helia(DHT_SERVER);
    Cid site = server.putBlock(Content.random(1, 1000));
    Host first = cacheOf(site, server);
    Host second = cacheOf(site, server);

    Cid key = Cid.v1(Cid.RAW, Gossip.keyOf(ContentPath.parse("/ipfs/" + site)));
    await("their records")
        .until(() -> server.storedProviders(key).containsAll(List.of(first.id(), second.id())));
    await("a sibling")
        .until(
            () ->
                new ObjectMapper()
                        .readTree(first.agent().get("/api/sites").body())
                        .findPath("siblings")
                        .asInt()
                    == 1);
  }

  private Node joined(NodeBuilder builder, HeliaPeer server) throws Exception {
    Node node = lab.node(builder.bootstrap(List.of(server.address())));
    node.joined().get(60, SECONDS);
    return node;
  }

  /** It serves no DHT, so that it has to rely on Helia. */
  private Host cacheOf(Cid site, HeliaPeer server) throws Exception {
    return host()
        .bootstrap(server.address())
        .config("Routing.Type", "dhtclient")
        .setting("Sites", List.of(site.toString()))
        .start();
  }
}
