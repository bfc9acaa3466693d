package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Walk;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import java.net.InetAddress;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Loads one request's blocks from the source, one at a time, and stops when the request ends. Its
 * futures complete on the request's thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each callback passes its failure to the result.
final class BlockLoader {
  private final ContentSource source;
  private final Exchange exchange;
  private final Cid root;
  private final InetAddress client;
  private final boolean cachedOnly;
  private final ContentSource.Kind kind;
  private @Nullable CompletableFuture<byte[]> reading;
  private boolean hasEnded;

  BlockLoader(
      ContentSource source, Request request, Exchange exchange, Cid root, ContentSource.Kind kind) {
    this.kind = kind;
    this.source = source;
    this.exchange = exchange;
    this.root = root;
    client = request.client();
    cachedOnly =
        request.header("cache-control").toLowerCase(Locale.ROOT).contains("only-if-cached");
    exchange.onEnd(this::end);
  }

  /**
   * Always completes in a later task, so that a large DAG neither blocks the thread nor overflows
   * its stack.
   */
  CompletableFuture<byte[]> get(Walk.Step step) {
    return load(step, kind, cachedOnly);
  }

  /** Loads a block that the response does not carry, so that it counts as no read. */
  CompletableFuture<byte[]> peek(Cid cid, boolean mayFetch) {
    return load(new Walk.Step(cid, cid), ContentSource.Kind.PEEK, cachedOnly || !mayFetch);
  }

  private CompletableFuture<byte[]> load(Walk.Step step, ContentSource.Kind as, boolean isHeld) {
    Cid cid = step.block();
    CompletableFuture<byte[]> result = new CompletableFuture<>();
    if (hasEnded) {
      return result;
    }
    byte[] implied = ImpliedBlocks.bytesOf(cid.multihash());
    reading =
        implied != null
            ? CompletableFuture.completedFuture(implied)
            : source.block(new ContentSource.Ask(root, step.entity(), cid, client, isHeld, as));
    reading.whenCompleteAsync(
        (block, failure) -> {
          reading = null;
          if (hasEnded) {
            return;
          }
          if (failure == null) {
            result.complete(block);
          } else {
            result.completeExceptionally(explained(Refusal.causeOf(failure), cid));
          }
        },
        exchange);
    return result;
  }

  /** Visits every block of a walk. */
  CompletableFuture<@Nullable Void> finish(Walk walk) {
    return until(
        walk::next,
        walk::heldBytes,
        block -> {
          walk.visit(block);
          return null;
        });
  }

  /**
   * Loads the block of each step and visits it, until a visit returns a result. The result is null
   * if the steps run out first.
   */
  <T> CompletableFuture<@Nullable T> until(
      Supplier<Walk.@Nullable Step> steps,
      LongSupplier heldBytes,
      Function<byte[], @Nullable T> visit) {
    CompletableFuture<@Nullable T> result = new CompletableFuture<>();
    Supplier<Walk.@Nullable Step> accounted =
        () -> {
          exchange.hold(heldBytes.getAsLong());
          return steps.get();
        };
    step(accounted, visit, result);
    return result;
  }

  private <T> void step(
      Supplier<Walk.@Nullable Step> steps,
      Function<byte[], @Nullable T> visit,
      CompletableFuture<@Nullable T> result) {
    Walk.Step step = steps.get();
    if (step == null) {
      result.complete(null);
      return;
    }
    get(step)
        .thenAccept(
            block -> {
              T value = visit.apply(block);
              if (value == null) {
                step(steps, visit, result);
              } else {
                result.complete(value);
              }
            })
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                result.completeExceptionally(failure);
              }
            });
  }

  private Throwable explained(Throwable failure, Cid cid) {
    return failure instanceof Unavailable unavailable
        ? Refusal.of(unavailable.reason(), cid.toString(), cachedOnly)
        : failure;
  }

  private void end() {
    hasEnded = true;
    if (reading != null) {
      reading.cancel(false);
    }
  }
}
