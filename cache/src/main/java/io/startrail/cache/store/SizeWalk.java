package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.SeenBlocks;
import io.startrail.cache.run.Loop;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the distinct blocks below a root, by reading the held ones that have links. A block that
 * is missing counts as the size that its link claims.
 */
final class SizeWalk {
  record Total(long size, long heldBytes, int heldBlocks) {}

  private static final int LINKS_PER_TURN = 4096;
  private static final int MOST_READS = 4;
  private static final int MOST_WAITING = 131_072;
  private static final int MOST_BLOCKS = 500_000;

  private final Loop loop;
  private final Store store;
  private final long deadline;
  private final Consumer<@Nullable Total> done;
  private final FileSizes.Missing missing;
  private final SeenBlocks seen;
  private final Deque<Link> waiting = new ArrayDeque<>();
  private long missingBytes;
  private long heldBytes;
  private int heldBlocks;
  private int reads;
  private boolean ended;

  /** The total is null if the DAG is too large to finish by the deadline, or to keep track of. */
  SizeWalk(
      Loop loop,
      Store store,
      long seed,
      long deadline,
      FileSizes.Missing missing,
      Consumer<@Nullable Total> done) {
    this.loop = loop;
    this.store = store;
    this.deadline = deadline;
    this.missing = missing;
    this.done = done;
    seen = new SeenBlocks(seed);
  }

  void start(Cid root) {
    seen.add(root);
    waiting.push(new Link(root, 0, ""));
    proceed();
  }

  private void proceed() {
    if (ended) {
      return;
    }
    if (loop.now() >= deadline || waiting.size() > MOST_WAITING || seen.size() > MOST_BLOCKS) {
      end(null);
      return;
    }
    for (int i = 0; i < LINKS_PER_TURN && reads < MOST_READS && !waiting.isEmpty(); i++) {
      visit(waiting.pop());
    }
    if (reads == 0 && waiting.isEmpty()) {
      end(new Total(heldBytes + missingBytes, heldBytes, heldBlocks));
    } else if (reads == 0) {
      loop.post(this::proceed);
    }
  }

  private void visit(Link link) {
    Multihash key = link.cid().multihash();
    byte[] implied = ImpliedBlocks.bytesOf(key);
    HeldBlock held = store.find(key);
    if (held == null && implied != null) {
      follow(link.cid(), implied);
    } else if (held == null) {
      missingBytes += Store.claimOf(link);
    } else {
      heldBytes += held.size();
      heldBlocks++;
      // A link that claims just the block's own size leads to a leaf.
      if (!Links.areImpossibleIn(link.cid()) && link.size() != held.size()) {
        reads++;
        store.read(key, data -> loop.post(() -> onRead(link.cid(), data)));
      }
    }
  }

  private void onRead(Cid cid, byte @Nullable [] data) {
    reads--;
    if (data != null && !ended) {
      follow(cid, data);
    }
    proceed();
  }

  private void follow(Cid parent, byte[] data) {
    for (Link link : Links.of(parent, data)) {
      if (seen.add(link.cid())) {
        waiting.push(link);
        Multihash key = link.cid().multihash();
        if (store.find(key) == null && ImpliedBlocks.bytesOf(key) == null) {
          missing.onMissing(parent, link);
        }
      }
    }
  }

  private void end(@Nullable Total total) {
    ended = true;
    done.accept(total);
  }
}
