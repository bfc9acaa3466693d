package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.DHT_CLIENT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * What must not be cached. Each test lets a later read succeed before it looks, so that "not yet"
 * cannot pass for "never".
 */
class NothingCachedIT extends Scenario {
  private static final byte[] CONTROL = Content.random(0, 5000);

  @Test
  void withoutTheAgentTheSameReadsFail() throws Exception {
    Host plain = host().withoutAgent().start();
    Host cache = host().start();
    HeliaPeer origin = peerOf(plain).connect(cache.address());
    Crowd unlucky = crowdAt(plain);
    Crowd lucky = crowdAt(cache);
    for (int cidVersion : List.of(0, 1)) {
      byte[] file = Content.random(cidVersion, 3_000_000);
      Cid root = origin.addFile(file, cidVersion);
      var rootReads = unlucky.want(root);

      lucky.readsFile(root, file);

      assertThatThrownBy(unlucky.first().readFile(root, Duration.ofSeconds(1))::join)
          .hasMessageContaining("Failed to load block");
      assertThat(rootReads).noneMatch(read -> read.isDone());
    }
    unlucky.isLinkedOnlyTo(plain);
    assertThat(plain.repo().cache()).doesNotExist();
  }

  @Test
  void onePeerRepeatingItselfIsNoCrowd() throws Exception {
    Host host = host().setting("Popularity.Hop", "1h").start();
    HeliaPeer origin = peerOf(host);
    byte[] block = Content.random(1, 5000);
    Cid cid = origin.putBlock(block);
    HeliaPeer loner = lab.helia(DHT_CLIENT).connect(host.address());

    await("five requests of each kind")
        .until(
            () -> {
              loner.findProviders(cid);
              assertThatThrownBy(loner.getBlock(cid, Duration.ofMillis(100))::join)
                  .hasMessageContaining("Failed to load block");
              return host.metric("startrail_requests_total", "dht") >= 5
                  && host.metric("startrail_requests_total", "bitswap") >= 5;
            });
    crowdAt(host).getsBlock(origin.putBlock(CONTROL), CONTROL);

    assertThat(host.repo().caches(cid)).isFalse();
    assertThat(host.metric("startrail_fetches_total")).isEqualTo(1);
    // A second peer was all that it lacked.
    assertThat(peerOf(host).getBlock(cid).join()).isEqualTo(block);
  }

  @Test
  void wrongBytesAreNeitherStoredNorServed() throws Exception {
    Host host = host().start();
    byte[] block = Content.random(1, 100_000);
    Cid cid = Cid.ofRaw(block);
    block[block.length / 2] ^= 1;
    peerOf(host).putUnchecked(cid, block);
    Crowd crowd = crowdAt(host);

    var reads = crowd.want(cid);
    host.agent().awaitMetric("startrail_drops_total", "wrong_block", drops -> drops > 0);
    crowd.getsBlock(peerOf(host).putBlock(CONTROL), CONTROL);

    assertThat(reads).noneMatch(read -> read.isDone());
    assertThat(host.repo().caches(cid)).isFalse();
    assertThat(host.repo().caches(Cid.ofRaw(block))).isFalse();
    assertThat(host.metric("startrail_fetches_total", "stored")).isEqualTo(1);
    assertThat(host.metric("startrail_served_bytes_total")).isLessThan(block.length);
  }
}
