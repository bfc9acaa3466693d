package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A Kubo that hears HAVE sends the cache all its wants from then on, so a stranger must not. */
class GreetingIT extends OnEachHost {
  @Test
  void aPeerThatTheOperatorNamedIsGreetedAndAStrangerIsNot() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    String root = dht.servers().get(0).add(Content.random(1, 600_000));
    Host cache = SiteStatus.cacheOn(dht, kind).setting("Sites", List.of(root)).start();
    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);

    Kubo stranger = dht.client();
    stranger.connect(cache.address());
    Kubo friend = dht.client();
    cache.reconfigure("Sites", List.of(Map.of("Root", root, "Origins", List.of(friend.address()))));

    await("the greeting").until(() -> bitswapMessagesAt(friend) > 0);
    assertThat(stranger.peers()).contains(cache.id().toString());
    assertThat(bitswapMessagesAt(stranger)).isZero();
  }

  private static long bitswapMessagesAt(Kubo kubo) throws IOException {
    return kubo.call("bitswap/stat").get(0).required("MessagesReceived").asLong();
  }
}
