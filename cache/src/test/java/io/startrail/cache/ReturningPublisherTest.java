package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Options;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReturningPublisherTest extends SwarmCase {
  private final List<Content> leaves = Content.leaves(3, 100_000);
  private final Content film = Content.file(leaves);

  private Read.Status readLeaf(int seconds) {
    CompletableFuture<Read> result = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(
            film.cid, film.cid, leaves.get(0).cid, InetAddress.getLoopbackAddress(), false),
        result);
    network.run(seconds);
    return result.getNow(null).status();
  }

  @Test
  void itsConnectionEndsTheBackOffOfWhatReadersMissed() {
    origin.holding(leaves).holding(film);
    // The site does not fit, so its leaves are fetched only for readers.
    cache.set(Options.STORAGE_MAX, "250kB").follow(film);
    network.run(2);
    cache.hangUp(origin);
    assertThat(List.of(readLeaf(20), readLeaf(20), readLeaf(5)))
        .containsOnly(Read.Status.NOT_FOUND);

    cache.link(origin);
    network.run(2);

    assertThat(readLeaf(1)).isEqualTo(Read.Status.OK);
  }
}
