package io.startrail.hooks.weave;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FuturesTest {
  private final CompletableFuture<Integer> first = new CompletableFuture<>();
  private final CompletableFuture<Integer> second = new CompletableFuture<>();

  @Test
  void cancellingAMappedResultCancelsItsSource() {
    Futures.map(first, value -> value + 1).cancel(false);

    assertThat(first).isCancelled();
  }

  @Test
  void cancellingAChainCancelsTheStepInProgress() {
    CompletableFuture<Integer> chain = Futures.flatMap(first, value -> second);
    first.complete(1);

    chain.cancel(false);

    assertThat(second).isCancelled();
  }

  @Test
  void aChainCancelledEarlyNeverBeginsItsNextStep() {
    Futures.flatMap(first, value -> second).cancel(false);

    assertThat(first).isCancelled();
    assertThat(second).isNotDone();
  }
}
