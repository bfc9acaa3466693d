package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A part of the cache that throws must not keep the others from their work, or anybody waiting. */
class SurvivingErrorsTest extends SwarmCase {
  @Test
  void blocksAreAnnouncedWhileTheSitesThrowAtEachTick() {
    fillWith(List.of(block));
    cache.provided.clear();
    cache.set(
        Options.SITES,
        "[{\"Root\": \"%s\", \"Origins\": [\"/ip4/192.0.2.7/tcp/1/p2p/%s\"]}]"
            .formatted(Content.raw(2, 100).cid, origin.id));
    cache.listingPeersThrows = true;
    cache.restart();

    network.run(2);
    network.skip(Duration.ofHours(23));
    network.run(20);

    assertThat(cache.stats.get(Event.ERROR)).isPositive();
    assertThat(cache.provided).contains(block.key());
    assertThat(cache.stats.sites()).hasSize(1);
    // The check after each test allows no errors.
    cache.listingPeersThrows = false;
    cache.restart();
  }

  @Test
  void aQuestionThatThrowsFailsItsAnswer() {
    List<Throwable> errors = new ArrayList<>();
    Loop loop = new Loop(() -> 0, errors::add);
    RuntimeException fault = new IllegalStateException();

    CompletableFuture<String> answer =
        loop.ask(
            result -> {
              throw fault;
            });
    loop.turn(() -> {}, () -> {});

    assertThat(answer).isCompletedExceptionally();
    assertThat(errors).containsExactly(fault);
  }
}
