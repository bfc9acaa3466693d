package io.startrail.gateway;

import io.startrail.dag.Walk;
import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A body that is made by walking a DAG, with at most one piece for each block. A block is loaded
 * only when the client has taken the piece before it.
 */
abstract class WalkBody implements Body {
  private final BlockLoader loader;
  private @Nullable ByteBuffer ready;
  private @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater;

  WalkBody(BlockLoader loader) {
    this.loader = loader;
  }

  /** The block to load next, or null when the walk is over. */
  abstract Walk.@Nullable Step nextStep();

  /** Takes the bytes of that block and moves on. Returns null if they add nothing to the body. */
  abstract @Nullable ByteBuffer visit(byte[] block);

  /** Sets a piece to be sent before any further block is loaded. */
  final void sendFirst(@Nullable ByteBuffer piece) {
    ready = piece;
  }

  /**
   * Says how to make the latest piece again from its block. The function must not keep the block,
   * since the point is to free it while a slow client catches up.
   */
  final void repeatFrom(Walk.Step step, Function<byte[], ByteBuffer> toPiece) {
    repeater = () -> loader.get(step).thenApply(toPiece);
  }

  @Override
  public final CompletableFuture<@Nullable ByteBuffer> next() {
    ByteBuffer piece = ready;
    ready = null;
    return piece == null
        ? loader.until(this::nextStep, this::heldBytes, this::visit)
        : CompletableFuture.completedFuture(piece);
  }

  @Override
  public final @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return repeater;
  }
}
