package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GatewayReadsTest extends SwarmCase {
  private Read.Status read(Content file, Content part, int client) throws IOException {
    InetAddress address = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, (byte) client});
    CompletableFuture<Read> result = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(file.cid, file.cid, part.cid, address, false), result);
    network.run(1);
    return result.getNow(null).status();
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
  void theHostAndTheDenylistsHaveTheirSay() throws IOException {
    fillWith(List.of(block));
    cache.authoriser = peer -> CompletableFuture.completedFuture(false);
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.REFUSED);
    cache.deny(block);
    assertThat(read(block, block, 1)).isEqualTo(Read.Status.DENIED);
  }
}
