package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A reader has taken the root of a file, and pauses before it asks for the rest. */
class RememberedLinksTest extends SwarmCase {
  private final Content file = Content.file(List.of(block));

  @BeforeEach
  void readTheRoot() {
    cache.set(Options.PREFETCH, "false");
    origin.holding(block);
    fillWith(List.of(file));
    first.want(file);
    network.run(1);
  }

  private void pause() {
    network.skip(Duration.ofHours(1));
    network.run(2);
  }

  @Test
  void theRestOfAHeldFileIsStillFetchedForIt() {
    pause();

    first.want(block);
    network.run(2);

    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void theLinksOfAFileThatHasGoneAreForgotten() {
    cache.parts.purge(file.key(), false, true, new CompletableFuture<>());
    network.run(60);
    assertThat(cache.parts.demand.placementOf(block.key())).isNotNull();

    pause();

    assertThat(cache.parts.demand.placementOf(block.key())).isNull();
  }

  @Test
  void theRestOfADeniedFileStaysDenied() throws IOException {
    cache.deny(file);
    pause();

    crowdWants(block);
    network.run(2);

    assertThat(cache.caches(block)).isFalse();
  }
}
