package io.startrail.common;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FuturesTest {
  private final CompletableFuture<String> first = new CompletableFuture<>();
  private final CompletableFuture<String> second = new CompletableFuture<>();

  @Test
  void cancellingAChainBeforeItsFirstStepEndsCancelsThatStep() {
    Futures.then(first, value -> second).cancel(false);

    assertThat(first).isCancelled();
    assertThat(second).isNotDone();
  }

  @Test
  void cancellingAChainLaterCancelsItsSecondStep() {
    CompletableFuture<String> chain = Futures.then(first, value -> second);
    first.complete("done");
    chain.cancel(false);

    assertThat(second).isCancelled();
  }

  @Test
  void aStepThatThrowsFailsTheChainWithItsOwnException() {
    List<Throwable> failures = new ArrayList<>();

    Futures.when(
        Futures.then(completedFuture("x"), text -> completedFuture(Integer.parseInt(text))),
        n -> {},
        failures::add);

    assertThat(failures).singleElement().isInstanceOf(NumberFormatException.class);
  }

  @Test
  void aGroupWaitsForAllItsMembers() {
    List<CompletableFuture<String>> both = List.of(first, second);
    CompletableFuture<Void> all = Futures.all(both);
    CompletableFuture<Void> any = Futures.any(both, "none");
    CompletableFuture<Long> count = Futures.countSuccesses(both);

    first.completeExceptionally(new IOException());
    assertThat(List.of(all, any, count)).noneMatch(CompletableFuture::isDone);
    second.complete("done");

    assertThat(all).isCompletedExceptionally();
    assertThat(any).isCompleted();
    assertThat(count).isCompletedWithValue(1L);
    assertThatThrownBy(Futures.any(List.of(first), "none")::join).hasRootCauseMessage("none");
  }

  @Test
  void cancellingAGroupCancelsItsMembers() {
    Futures.any(List.of(first, second), "none").cancel(false);

    assertThat(List.of(first, second)).allMatch(CompletableFuture::isCancelled);
  }

  @Test
  void aCallbacksOwnFailureIsReported() throws InterruptedException {
    List<Throwable> reported = new ArrayList<>();
    Futures.after(first, () -> List.of().iterator().remove());
    Thread thread = new Thread(() -> first.complete("done"));
    thread.setUncaughtExceptionHandler((where, bug) -> reported.add(bug));

    thread.start();
    thread.join();

    assertThat(reported).singleElement().isInstanceOf(UnsupportedOperationException.class);
  }
}
