package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Presence;
import io.startrail.cache.run.Loop;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.common.Futures;
import io.startrail.dag.CarReader;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The uploads under way. It bounds their number and memory, and closes those that are left idle.
 */
final class OpenUploads {
  private static final int MOST = 16;
  private static final int MOST_OF_AN_OWNER = 8;
  private static final long LONGEST_IDLE = Duration.ofMinutes(5).toNanos();

  private final Staging.Services services;
  private final Loop loop;
  private final DagChecks checks;
  private final Commits commits;
  private final Function<Pin, CompletableFuture<Void>> untilServed;
  private final Set<Open> open = new LinkedHashSet<>();

  OpenUploads(
      Staging.Services services,
      DagChecks checks,
      Commits commits,
      Function<Pin, CompletableFuture<Void>> untilServed) {
    this.services = services;
    this.checks = checks;
    this.commits = commits;
    this.untilServed = untilServed;
    loop = services.loop();
  }

  Upload begin(Owner owner, @Nullable SiteLabel site) {
    long own =
        open.stream().filter(each -> each.staging.owner().name().equals(owner.name())).count();
    if (open.size() >= MOST || own >= MOST_OF_AN_OWNER) {
      throw new Refused(Refused.Reason.UNAVAILABLE, "too many uploads are under way; try again");
    }
    Open upload = new Open(new Staging(services, owner, site));
    open.add(upload);
    return upload;
  }

  boolean isEmpty() {
    return open.isEmpty();
  }

  void tick() {
    for (Open upload : List.copyOf(open)) {
      if (!upload.busy && loop.now() - upload.lastCall >= LONGEST_IDLE) {
        upload.end();
      }
    }
  }

  private void checkMemory() {
    if (open.stream().mapToLong(each -> each.staging.size()).sum() > services.room().mostListed()) {
      throw new Refused(Refused.Reason.UNAVAILABLE, "too many blocks are under way; try again");
    }
  }

  /** Passes each call to the loop. */
  private final class Open implements Upload {
    final Staging staging;
    long lastCall = loop.now();
    boolean busy;
    boolean committing;

    Open(Staging staging) {
      this.staging = staging;
    }

    @Override
    public CompletableFuture<List<Presence>> check(List<Cid> blocks) {
      return call(blocks.size(), () -> checks.presenceOf(staging, blocks));
    }

    @Override
    public CompletableFuture<Void> add(List<CarReader.Section> blocks) {
      return call(blocks.size(), () -> staging.add(blocks));
    }

    @Override
    public CompletableFuture<List<Pin>> commit(List<PinRequest> roots) {
      return call(
          roots.size(),
          () -> {
            committing = true;
            return commits
                .pinUploaded(staging, roots)
                .thenCompose(
                    pins -> {
                      staging.accept();
                      end();
                      return Futures.all(pins.stream().map(untilServed).toList())
                          .thenApply(served -> pins);
                    });
          });
    }

    @Override
    public void close() {
      loop.post(
          () -> {
            if (!committing) {
              end();
            }
          });
    }

    void end() {
      open.remove(this);
      staging.close();
    }

    private <T> CompletableFuture<T> call(int items, Supplier<CompletableFuture<T>> work) {
      return loop.ask(
          result -> {
            if (busy) {
              result.completeExceptionally(
                  new Refused(Refused.Reason.INVALID, "the upload's last call has not ended"));
              return;
            }
            busy = true;
            Futures.when(
                CompletableFuture.completedFuture(items)
                    .thenAccept(this::checkCall)
                    .thenCompose(checked -> work.get()),
                value -> {
                  busy = false;
                  lastCall = loop.now();
                  result.complete(value);
                },
                failure -> {
                  busy = false;
                  end();
                  result.completeExceptionally(failure);
                });
          });
    }

    private void checkCall(int items) {
      if (items > MOST_PER_CALL) {
        throw new Refused(
            Refused.Reason.INVALID, "at most " + MOST_PER_CALL + " blocks or roots go in one call");
      }
      staging.checkOpen();
      checkMemory();
    }
  }
}
