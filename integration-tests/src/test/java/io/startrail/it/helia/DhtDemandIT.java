package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.DHT_CLIENT;
import static io.startrail.it.harness.HeliaPeer.Role.DHT_SERVER;
import static io.startrail.it.harness.HeliaPeer.Role.PUBLISHER;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import java.util.List;
import org.junit.jupiter.api.Test;

/** GET_PROVIDERS, with no Bitswap want at all, makes the host fetch, keep and provide. */
class DhtDemandIT extends Scenario {
  @Test
  void aStrangerFindsTheCacheThroughAThirdNode() throws Exception {
    HeliaPeer router = lab.helia(DHT_SERVER);
    Host host = host().bootstrap(router.address()).start();
    HeliaPeer origin = lab.helia(PUBLISHER).connect(router.address());
    byte[] block = Content.random(1, 100_000);
    Cid cid = origin.putBlock(block);
    origin.provide(cid);
    await("the origin's record").until(() -> router.storedProviders(cid).contains(origin.id()));

    Crowd crowd = Crowd.at(host, DHT_CLIENT, lab);
    crowd.asksForProviders(cid);

    await("the host's record").until(() -> router.storedProviders(cid).contains(host.id()));
    assertThat(host.metric("startrail_requests_total", "bitswap")).isZero();
    origin.stop();
    crowd.leave();

    HeliaPeer stranger = lab.helia(DHT_CLIENT).connect(router.address());
    assertThat(stranger.getBlock(cid).join()).isEqualTo(block);
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= block.length);
  }

  /** With no other DHT server there is no record anywhere: only the host's reply can name it. */
  @Test
  void askingForARootCachesTheWholeFile() throws Exception {
    Host host = host().start();
    HeliaPeer origin = peerOf(host);
    Crowd crowd = Crowd.at(host, DHT_CLIENT, lab);
    List<byte[]> files = List.of(Content.random(0, 4_000_000), Content.random(1, 4_000_000));
    List<Cid> roots = List.of(origin.addFile(files.get(0), 0), origin.addFile(files.get(1), 1));
    assertThat(crowd.first().findProviders(roots.get(0))).isEmpty();

    roots.forEach(crowd::asksForProviders);

    // Four leaves and a root for each file.
    host.agent().awaitMetric("startrail_fetches_total", "stored", stored -> stored == 10);
    assertThat(host.metric("startrail_requests_total", "bitswap")).isZero();
    assertThat(crowd.first().findProviders(roots.get(0))).containsExactly(host.id());
    origin.stop();
    crowd.leave();

    HeliaPeer newcomer = peerOf(host);
    assertThat(newcomer.readFile(roots.get(0)).join()).isEqualTo(files.get(0));
    assertThat(newcomer.readFile(roots.get(1)).join()).isEqualTo(files.get(1));
  }
}
