package io.startrail.it.helia;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Files that the operator edits take effect on a running host. */
class OperatorControlIT extends Scenario {
  private static final byte[] BLOCK = Content.random(1, 50_000);
  private static final byte[] OTHER = Content.random(2, 5000);

  @Test
  void aDenylistPurgesAndBlocksUntilItIsRemoved() throws Exception {
    Host host = host().start();
    HeliaPeer origin = peerOf(host);
    Cid cid = origin.putBlock(BLOCK);
    Crowd early = crowdAt(host);
    early.getsBlock(cid, BLOCK);
    early.leave();

    Path list = Files.createDirectory(host.repo().path().resolve("denylists")).resolve("my.deny");
    Files.writeString(list, "/ipfs/" + cid + "\n");
    await("the purge").until(() -> !host.repo().caches(cid));
    assertThat(host.metric("startrail_evictions_total", "denied")).isEqualTo(1);

    Crowd refused = crowdAt(host);
    var reads = refused.want(cid);
    host.agent().awaitMetric("startrail_skipped_fetches_total", "denied", skips -> skips > 0);
    refused.getsBlock(origin.putBlock(OTHER), OTHER);
    assertThat(reads).noneMatch(read -> read.isDone());
    assertThat(host.repo().caches(cid)).isFalse();
    refused.leave();

    long rules = host.metric("startrail_denylist_rules");
    Files.delete(list);
    host.agent().awaitMetric("startrail_denylist_rules", left -> left == rules - 1);
    // The first origin will not send the same block again so soon.
    peerOf(host).putBlock(BLOCK);
    crowdAt(host).getsBlock(cid, BLOCK);
  }

  @Test
  void modesSwitchOnReload() throws Exception {
    Host host = host().setting("Mode", "observe").startWithoutWaitingForCache();
    HeliaPeer origin = peerOf(host);
    Cid cid = origin.putBlock(BLOCK);
    Crowd observed = crowdAt(host);
    var reads = observed.want(cid);
    host.agent().awaitMetric("startrail_skipped_fetches_total", "observing", skips -> skips > 0);
    assertThat(reads).noneMatch(read -> read.isDone());
    assertThat(host.metric("startrail_fetched_bytes_total")).isZero();
    observed.leave();

    switchMode(host, "cache");
    Crowd served = crowdAt(host);
    served.getsBlock(cid, BLOCK);
    served.leave();
    origin.stop();

    switchMode(host, "off");
    long requests = host.metric("startrail_requests_total");
    assertThatThrownBy(peerOf(host).getBlock(cid, Duration.ofSeconds(1))::join)
        .hasMessageContaining("Failed to load block");
    assertThat(host.metric("startrail_requests_total")).isEqualTo(requests);

    switchMode(host, "cache");
    assertThat(peerOf(host).getBlock(cid).join()).isEqualTo(BLOCK);
  }

  private static void switchMode(Host host, String mode) throws Exception {
    host.reconfigure("Mode", mode);
    host.agent().awaitMetric("startrail_mode", mode, active -> active == 1);
    if (mode.equals("cache")) {
      host.agent().awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    }
  }
}
