package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.SeenBlocks;
import io.startrail.cache.run.Loop;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import io.startrail.common.Futures;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether a DAG is whole, by having an upload take each of its blocks from the store. It
 * believes no link's size, and ends at the first block that is missing.
 */
final class DagCheck {
  /**
   * What it came to.
   *
   * @param missing null if the DAG is whole
   */
  record Result(Set<Multihash> blocks, @Nullable Cid missing) {}

  /** The path is kept only if a rule could deny it. */
  private record Step(Cid cid, String path) {}

  private static final int READS_AT_ONCE = 8;
  private static final int STEPS_PER_TURN = 512;
  private static final int MOST_WAITING = 131_072;
  private static final int LONGEST_PATH = 4096;

  private final Loop loop;
  private final Staging staging;
  private final long mostBlocks;
  private final @Nullable Predicate<String> isDenied;
  private final SeenBlocks seen;
  private final Deque<Step> waiting = new ArrayDeque<>();
  private final Set<Multihash> blocks = new HashSet<>();
  private final CompletableFuture<Result> result = new CompletableFuture<>();
  private int reads;
  private boolean turnQueued;

  /** The predicate takes a path below the root, and is null if there are no rules. */
  DagCheck(
      Loop loop,
      Staging staging,
      long mostBlocks,
      long seed,
      @Nullable Predicate<String> isDenied) {
    this.loop = loop;
    this.staging = staging;
    this.mostBlocks = mostBlocks;
    this.isDenied = isDenied;
    seen = new SeenBlocks(seed);
  }

  CompletableFuture<Result> run(Cid root) {
    seen.add(root);
    waiting.push(new Step(root, ""));
    queueTurn();
    return result;
  }

  private void queueTurn() {
    if (!turnQueued && !result.isDone()) {
      turnQueued = true;
      loop.post(this::takeTurn);
    }
  }

  private void takeTurn() {
    turnQueued = false;
    for (int i = 0; i < STEPS_PER_TURN && reads < READS_AT_ONCE && !result.isDone(); i++) {
      Step step = waiting.poll();
      if (step == null) {
        if (reads == 0) {
          result.complete(new Result(blocks, null));
        }
        return;
      }
      reads++;
      Futures.when(
          CompletableFuture.completedFuture(step.cid())
              .thenCompose(this::bytesOf)
              .thenAccept(data -> visit(step, data)),
          visited -> {
            reads--;
            queueTurn();
          },
          result::completeExceptionally);
    }
  }

  private CompletableFuture<byte @Nullable []> bytesOf(Cid cid) {
    return cid.multihash().isIdentity()
        ? CompletableFuture.completedFuture(cid.multihash().digest())
        : staging.take(cid, !Links.areImpossibleIn(cid));
  }

  private void visit(Step step, byte @Nullable [] data) {
    if (data == null) {
      result.complete(new Result(Set.of(), step.cid()));
      return;
    }
    if (!step.cid().multihash().isIdentity()) {
      blocks.add(step.cid().multihash());
    }
    for (Link link : Links.of(step.cid(), data)) {
      String path = pathOf(step, link);
      if (seen.add(link.cid())) {
        waiting.push(new Step(link.cid(), path));
      }
    }
    if (waiting.size() > MOST_WAITING || seen.size() > mostBlocks) {
      throw new Refused(
          Refused.Reason.NO_ROOM, "it has more links than this cache can keep track of");
    }
  }

  private String pathOf(Step parent, Link link) {
    if (isDenied == null
        || link.name().isEmpty()
        || parent.path().length() + link.name().length() > LONGEST_PATH) {
      return parent.path();
    }
    String path = parent.path().isEmpty() ? link.name() : parent.path() + "/" + link.name();
    if (isDenied.test(path)) {
      throw Refusals.denied("its path " + Messages.quote(path));
    }
    return path;
  }
}
