package io.startrail.it.helia;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A crowd's wants make the host fetch, keep and serve. */
class BitswapDemandIT extends Scenario {
  @Test
  void aCrowdReadsLargeFilesAndANewcomerOutlivesTheOrigin() throws Exception {
    Host host = host().hardWorking().start();
    HeliaPeer origin = peerOf(host);
    Crowd crowd = crowdAt(host);
    Map<Cid, byte[]> files = new HashMap<>();
    for (int cidVersion : List.of(0, 1)) {
      byte[] file = Content.random(cidVersion, 20_000_000);
      Cid root = origin.addFile(file, cidVersion);
      assertThat(root.version()).isEqualTo(cidVersion);
      crowd.readsFile(root, file);
      files.put(root, file);
    }
    crowd.isLinkedOnlyTo(host);
    // Twenty leaves and a root for each file, fetched once however many asked.
    assertThat(host.metric("startrail_fetches_total", "stored")).isEqualTo(42);
    origin.stop();
    crowd.leave();

    HeliaPeer newcomer = peerOf(host);
    for (var file : files.entrySet()) {
      assertThat(newcomer.readFile(file.getKey()).join()).isEqualTo(file.getValue());
    }
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= 6 * 20_000_000);
  }

  /** Nabu v0.8.1 bans a peer whose message wants more than ten blocks that it lacks. */
  @Test
  void readersOfAHundredLeavesAreNotBanned() throws Exception {
    Host host = host().start();
    HeliaPeer origin = peerOf(host);
    Crowd crowd = crowdAt(host);
    for (boolean prefetch : List.of(true, false)) {
      host.reconfigure("Prefetch.Enabled", prefetch);
      byte[] file = Content.random(prefetch ? 1 : 2, 100 * 16_384);
      crowd.readsFile(origin.addFile(file, 1, 16_384), file);
    }
    assertThat(host.metric("startrail_fetches_total", "stored")).isEqualTo(202);

    // A ban would shut out every later stream.
    byte[] block = Content.random(3, 5000);
    crowd.getsBlock(origin.putBlock(block), block);
  }

  /** Helia silently drops a want-block that comes more than five seconds after its HAVE. */
  @Test
  void aFetchThatWaitsForItsBudgetStillGetsItsBlock() throws Exception {
    Host host =
        host()
            .setting("Fetch.Concurrency", 1)
            .setting("Limits.FetchBytesPerSecond", "100kB")
            .start();
    byte[] file = Content.random(1, 1_500_000);

    crowdAt(host).readsFile(peerOf(host).addFile(file, 1, 750_000), file);

    assertThat(host.metric("startrail_fetches_total", "timeout")).isZero();
  }

  @Test
  void blocksOfTwoMebibytesPassUnderEachSupportedHash() throws Exception {
    Host host = host().start();
    HeliaPeer origin = peerOf(host);
    Crowd crowd = crowdAt(host);
    List<String> hashes = new ArrayList<>(List.of("sha2-256", "sha2-512", "blake2b-256"));
    if (host.process().output().contains("Starting Nabu version: 0.8.1")) {
      // It cannot name a blake3 block, so its authoriser cannot be asked who may read one.
      Cid unnameable = origin.putBlock(Content.random(1, 5000), "blake3");
      var unused = crowd.want(unnameable);
      host.agent().awaitMetric("startrail_skipped_fetches_total", skips -> skips > 0);
    } else {
      hashes.add("blake3");
    }
    for (String hash : hashes) {
      byte[] block = Content.random(hash.hashCode(), 2 << 20);
      Cid cid = origin.putBlock(block, hash);
      crowd.getsBlock(cid, block);
      assertThat(host.repo().blockFile(cid)).as(hash).hasBinaryContent(block);
    }

    Cid unverifiable = origin.putBlock(Content.random(0, 5000), "sha3-256");
    var reads = crowd.want(unverifiable);
    host.agent().awaitMetric("startrail_skipped_fetches_total", "unsupported_hash", n -> n > 0);
    assertThat(host.metric("startrail_fetches_total")).isEqualTo(hashes.size());
    assertThat(reads).noneMatch(read -> read.isDone());
  }
}
