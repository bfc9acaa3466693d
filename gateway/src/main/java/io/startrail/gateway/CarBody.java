package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Car;
import io.startrail.dag.Walk;
import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A CAR of the blocks that prove a path, and then those of a walk from its end. */
final class CarBody implements Body {
  private static final int BYTES_PER_SENT_CID = 150;

  private final Reader reader;
  private final Queue<Walk.Step> proof;
  private final @Nullable Walk walk;
  private final boolean repeats;

  /** Bounded by the server's limit on held bytes. */
  private final Set<Cid> sent = new HashSet<>();

  private @Nullable ByteBuffer header;
  private @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater;

  CarBody(Reader reader, Cid root, List<Walk.Step> proof, @Nullable Walk walk, boolean repeats) {
    this.reader = reader;
    this.proof = new ArrayDeque<>(proof);
    this.walk = walk;
    this.repeats = repeats;
    header = Car.header(root);
  }

  @Override
  public long length() {
    return UNKNOWN_LENGTH;
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    ByteBuffer ready = header;
    header = null;
    return ready == null
        ? reader.until(this::advance, this::heldBytes, this::visit)
        : CompletableFuture.completedFuture(ready);
  }

  @Override
  public @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return repeater;
  }

  @Override
  public long heldBytes() {
    return (long) BYTES_PER_SENT_CID * sent.size() + (walk == null ? 0 : walk.heldBytes());
  }

  private Walk.@Nullable Step advance() {
    if (!proof.isEmpty() || walk == null) {
      return proof.peek();
    }
    Walk.Step step = walk.next();
    while (step != null && sent.contains(step.block()) && walk.skipRepeat()) {
      step = walk.next();
    }
    return step;
  }

  private @Nullable ByteBuffer visit(byte[] block) {
    Walk.Step step =
        Objects.requireNonNull(proof.isEmpty() && walk != null ? walk.next() : proof.peek());
    if (proof.poll() == null && walk != null) {
      walk.visit(block);
    }
    Cid cid = step.block();
    repeater = () -> reader.get(step).thenApply(again -> Car.section(cid, again));
    boolean isDue = repeats || sent.add(cid);
    // An identity CID's bytes are in the link to it.
    return isDue && !cid.multihash().isIdentity() ? Car.section(cid, block) : null;
  }
}
