package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GatewayReadsTest extends SwarmCase {
  private Read.Status read(Content file, Content part, int client) throws IOException {
    CompletableFuture<Read> result = begin(file, part, client);
    network.run(1);
    return result.getNow(null).status();
  }

  private Read.Status endOf(CompletableFuture<Read> result) {
    for (int second = 0; second < 60 && !result.isDone(); second++) {
      network.run(1);
    }
    return result.getNow(null).status();
  }

  private CompletableFuture<Read> begin(Content file, Content part, int client) throws IOException {
    InetAddress address = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, (byte) client});
    CompletableFuture<Read> result = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(file.cid, file.cid, part.cid, address, false), result);
    return result;
  }

  @Test
  void fetchesOnlyTheRestOfAHeldFileUnlessToldToFetchOthers() throws IOException {
    cache.set(Options.PREFETCH, "false");
    Content root = Content.file(List.of(block));
    Content other = Content.raw(2, 5000);
    origin.holding(block, other);
    fillWith(List.of(root));
    assertThat(read(root, block, 1)).isEqualTo(Read.Status.OK);
    assertThat(List.of(read(other, other, 1), read(other, other, 2)))
        .containsOnly(Read.Status.NOT_HELD);
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    assertThat(read(other, other, 1)).isEqualTo(Read.Status.OK);
  }

  @Test
  void eachClientCountsAsOnePeer() throws IOException {
    fillWith(List.of(block));
    network.run(31);
    read(block, block, 1);
    read(block, block, 1);
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isZero();
    read(block, block, 2);
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isOne();
  }

  @Test
  void aPeekIsNoDemand() throws IOException {
    fillWith(List.of(block));
    network.run(31);
    for (byte client = 1; client <= 3; client++) {
      InetAddress address = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, client});
      CompletableFuture<Read> peek = new CompletableFuture<>();
      cache.parts.engine.onGatewayRead(
          new Read.Request(block.cid, block.cid, block.cid, address, false, Read.Kind.PEEK), peek);
      assertThat(endOf(peek)).isEqualTo(Read.Status.OK);
    }
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isZero();
  }

  @Test
  void theHostAndTheDenylistsHaveTheirSay() throws IOException {
    fillWith(List.of(block));
    cache.authoriser = peer -> CompletableFuture.completedFuture(false);
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.REFUSED);
    cache.deny(block);
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.DENIED);
  }

  @Test
  void aSitesBlockThatNobodyHasIsMissingOnlyForNow() throws IOException {
    Content root = Content.file(List.of(block));
    origin.holding(root);
    cache.set(Options.SITES, "[\"/ipfs/" + root.cid + "\"]");
    network.run(2);
    assertThat(endOf(begin(root, block, 1))).isEqualTo(Read.Status.NOT_FOUND);
    assertThat(read(root, block, 1)).as("during the back-off").isEqualTo(Read.Status.NOT_FOUND);
    origin.holding(block);
    network.run(20);
    assertThat(read(root, block, 1)).isEqualTo(Read.Status.OK);
  }

  @Test
  void aCancelledFetchIsDeniedOnlyIfADenylistCancelledIt() throws IOException {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    origin.holding(block).conduct = PlainPeer.Conduct.STALLS;

    CompletableFuture<Read> purged = begin(block, block, 1);
    network.run(1);
    cache.parts.purge(block.key(), false, true, new CompletableFuture<>());
    assertThat(endOf(purged)).isEqualTo(Read.Status.BUSY);

    CompletableFuture<Read> stopped = begin(block, block, 1);
    network.run(1);
    cache.parts.finish();
    assertThat(endOf(stopped)).isEqualTo(Read.Status.BUSY);

    CompletableFuture<Read> denied = begin(block, block, 1);
    network.run(1);
    cache.deny(block);
    assertThat(endOf(denied)).isEqualTo(Read.Status.DENIED);
  }

  @Test
  void aHostThatFailsNeitherRefusesNorLacksABlock() throws IOException {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    cache.hostFails = true;
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.BUSY);
    cache.authoriser = peer -> CompletableFuture.failedFuture(new IOException("no database"));
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.BUSY);
  }

  @Test
  void aCacheThatOnlyObservesDoesNotCallItsBlocksAbsent() throws IOException {
    fillWith(List.of(block));
    cache.set(Options.MODE, "observe");
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.BUSY);
  }

  @Test
  void aBlockOnDiskIsNotAbsentWhileTheDiskIsBeingListed() throws IOException {
    fillWith(List.of(block));
    cache.restartWithoutWorking();
    assertThat(endOf(begin(block, block, 1))).isEqualTo(Read.Status.OK);
  }

  @Test
  void aClientOverItsQuotaWaitsItsTurnButNotForEver() throws IOException {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true").set(Options.FETCHES_PER_PEER, "10");
    List<CompletableFuture<Read>> burst = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      Content picture = Content.raw(100 + i, 100);
      origin.holding(picture);
      burst.add(begin(picture, picture, 1));
    }
    List<Read.Status> ends = burst.stream().map(this::endOf).toList();
    assertThat(ends).containsOnly(Read.Status.OK, Read.Status.BUSY);
    assertThat(Collections.frequency(ends, Read.Status.OK)).isBetween(14, 15);
  }

  @Test
  void aHashThatCannotBeCheckedIsNotCalledAbsent() throws IOException {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    Cid sha1 = Cid.parse("f01551114" + "ab".repeat(20));
    CompletableFuture<Read> result = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(sha1, sha1, sha1, InetAddress.getLoopbackAddress(), false), result);
    assertThat(endOf(result)).isEqualTo(Read.Status.UNVERIFIABLE);
  }
}
