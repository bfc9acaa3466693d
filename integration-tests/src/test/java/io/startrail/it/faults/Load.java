package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A crowd that keeps asking for new blocks, so that the host is always writing and evicting. */
final class Load {
  static final int LARGEST_BLOCK = 200_000;
  private static final int IN_FLIGHT = 6;

  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Semaphore slots = new Semaphore(IN_FLIGHT);
  private final Semaphore delivered = new Semaphore(0);

  Load(Peers peers, SplittableRandom random) {
    var unused = thread.submit(() -> keepAsking(peers, random));
  }

  void awaitDeliveries(int blocks) throws InterruptedException {
    assertThat(delivered.tryAcquire(blocks, PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as("the crowd got %d new blocks", blocks)
        .isTrue();
  }

  void stop() throws InterruptedException {
    thread.shutdownNow();
    assertThat(thread.awaitTermination(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
  }

  private Void keepAsking(Peers peers, SplittableRandom random)
      throws IOException, InterruptedException {
    while (slots.tryAcquire(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      byte[] block = Content.random(random.nextLong(), random.nextInt(2000, LARGEST_BLOCK));
      var unused =
          CompletableFuture.allOf(peers.want(block).toArray(CompletableFuture<?>[]::new))
              .thenRun(delivered::release)
              .thenRun(slots::release);
    }
    return null;
  }
}
