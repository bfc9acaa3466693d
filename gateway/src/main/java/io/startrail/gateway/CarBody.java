package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Car;
import io.startrail.dag.Walk;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A CAR response. First come the blocks along the requested path, from which the client can verify
 * where the path leads. Then come the blocks of a walk that starts at the path's end.
 */
final class CarBody extends WalkBody {
  private static final int BYTES_PER_SENT_CID = 150;

  private final Queue<Walk.Step> proof;
  private final @Nullable Walk walk;
  private final boolean repeats;

  /** Kept to leave out repeats. It counts in {@link #heldBytes}, which the server limits. */
  private final Set<Cid> sent = new HashSet<>();

  CarBody(
      BlockLoader loader, Cid root, List<Walk.Step> proof, @Nullable Walk walk, boolean repeats) {
    super(loader);
    this.proof = new ArrayDeque<>(proof);
    this.walk = walk;
    this.repeats = repeats;
    sendFirst(Car.header(root));
  }

  @Override
  public long length() {
    return UNKNOWN_LENGTH;
  }

  @Override
  public long heldBytes() {
    return (long) BYTES_PER_SENT_CID * sent.size() + (walk == null ? 0 : walk.heldBytes());
  }

  @Override
  Walk.@Nullable Step nextStep() {
    if (!proof.isEmpty() || walk == null) {
      return proof.peek();
    }
    Walk.Step step = walk.next();
    while (step != null && sent.contains(step.block()) && walk.skipRepeat()) {
      step = walk.next();
    }
    return step;
  }

  @Override
  @Nullable ByteBuffer visit(byte[] block) {
    Walk.Step step =
        Objects.requireNonNull(proof.isEmpty() && walk != null ? walk.next() : proof.peek());
    if (proof.poll() == null && walk != null) {
      walk.visit(block);
    }
    Cid cid = step.block();
    repeatFrom(step, again -> Car.section(cid, again));
    boolean isDue = repeats || sent.add(cid);
    // An identity CID's bytes are in the link to it.
    return isDue && !cid.multihash().isIdentity() ? Car.section(cid, block) : null;
  }
}
