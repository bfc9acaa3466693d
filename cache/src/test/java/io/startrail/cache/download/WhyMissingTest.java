package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.Network;
import io.startrail.cache.PlainPeer;
import io.startrail.dag.WrongBytesException;
import io.startrail.retrieval.RoutedProvider;
import io.startrail.retrieval.client.StatusException;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The problem of a site that cannot be fetched. */
class WhyMissingTest extends HttpCase {
  @Test
  void namesEachProviderAndWhatItDid() {
    PlainPeer refusing = new PlainPeer(network, "refusing");
    refusing.listens = false;
    PlainPeer lacking = new PlainPeer(network, "lacking");
    PlainPeer lying = new PlainPeer(network, "lying").holding(block);
    lying.conduct = PlainPeer.Conduct.LIES;
    PlainPeer silent = new PlainPeer(network, "silent").holding(block);
    silent.conduct = PlainPeer.Conduct.STALLS;
    network.providers.put(block.key(), List.of(refusing, lacking, lying, silent));
    FakeWeb.Server forbidding = network.web.serve("https://forbidding.example");
    forbidding.failure = new StatusException(403, null);
    FakeWeb.Server forging = network.web.serve("https://forging.example");
    forging.failure = new WrongBytesException(block.cid);
    routerNames(gateway, forbidding, forging);
    router.providers.add(new RoutedProvider(first.id, List.of(), false, null));
    cache.follow(block);

    assertThat(problem())
        .startsWith("no peer delivered /ipfs/" + block.cid + ": 8 providers were found")
        .contains("in the DHT or at https://router.example;")
        .contains(refusing.id + ": it cannot be dialled: refused")
        .contains(lacking.id + ": it lacks the block")
        .contains(lying.id + ": it sent wrong bytes")
        .contains(silent.id + ": it was asked for the block, and sent nothing")
        .contains(first.id + ": it has no address that this node may use")
        .contains("https://gateway.example: it answered with HTTP status 404")
        .contains("https://forbidding.example: it answered with HTTP status 403")
        .contains("https://forging.example: the bytes given for " + block.cid + " do not match");
  }

  @Test
  void saysWhereItLookedIfNobodyWasFound() {
    routerNames();
    router.failure = new IOException("line\nbreak " + "x".repeat(5000));
    cache.follow(block);

    assertThat(problem())
        .contains("no provider was found in the DHT or at https://router.example (which failed: ")
        .contains("is its publisher online")
        .doesNotContain("\n")
        .hasSizeLessThan(700);
  }

  @Test
  void namesAnOriginThatHasAllButOneBlock() {
    List<Content> leaves = Content.leaves(3, 100_000);
    Content file = Content.file(leaves);
    gateway.holding(List.of(file, leaves.get(0), leaves.get(2)));
    followAt(file, gateway.url);

    assertThat(problem())
        .contains("no peer delivered 1 of the blocks", "no provider was found in the DHT")
        .endsWith("https://gateway.example: it answered with HTTP status 404");
  }

  @Test
  void showsEightProvidersAndThoseThatAnsweredFirst() {
    List<Network.Member> providers =
        IntStream.range(0, 20)
            .<Network.Member>mapToObj(i -> new PlainPeer(network, "p" + i))
            .toList();
    providers.subList(0, 19).forEach(peer -> peer.listens = false);
    network.providers.put(block.key(), providers);
    cache.follow(block);

    assertThat(problem())
        .contains("20 providers were found in the DHT; " + providers.get(19).id + ": it lacks")
        .endsWith("; and 12 more");
  }

  private String problem() {
    for (int second = 0; second < 60 && (second == 0 || site().problems().isEmpty()); second++) {
      network.run(1);
    }
    assertThat(site().problems()).hasSize(1);
    return site().problems().get(0);
  }
}
