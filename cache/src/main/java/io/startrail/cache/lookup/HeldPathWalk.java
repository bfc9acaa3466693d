package io.startrail.cache.lookup;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.report.Trail;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.Store;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.PathWalk;
import io.startrail.dag.Walk;
import io.startrail.names.ContentPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows a path from its root for as long as the blocks on the way are held. */
final class HeldPathWalk {
  @FunctionalInterface
  interface Listener {
    /** The block is the path's own, or the one that is not held. Null if the path is at fault. */
    void onEnd(Trail trail, @Nullable Cid block);
  }

  private final Loop loop;
  private final Store store;
  private final ContentPath path;
  private final PathWalk walk;
  private final Listener listener;

  HeldPathWalk(Loop loop, Store store, Cid root, List<String> segments, Listener listener) {
    this.loop = loop;
    this.store = store;
    this.listener = listener;
    path = ContentPath.of(root).resolve(segments);
    walk = new PathWalk(root, segments);
  }

  void proceed() {
    Walk.Step next = walk.next();
    String missing = walk.missing();
    if (missing != null) {
      end(Trail.End.NO_SUCH_PATH, missing, null);
    } else if (next == null) {
      end(Trail.End.REACHED, "", walk.target());
    } else {
      Cid block = next.block();
      byte[] implied = ImpliedBlocks.bytesOf(block.multihash());
      // Each step takes a turn of its own, as a read may call back at once.
      if (implied == null) {
        store.read(block.multihash(), data -> loop.post(() -> visit(block, data)));
      } else {
        loop.post(() -> visit(block, implied));
      }
    }
  }

  private void visit(Cid block, byte @Nullable [] data) {
    if (data == null) {
      end(Trail.End.NOT_HELD, "", block);
      return;
    }
    try {
      walk.visit(data);
    } catch (MalformedException e) {
      end(Trail.End.MALFORMED, String.valueOf(e.getMessage()), null);
      return;
    }
    proceed();
  }

  private void end(Trail.End end, String fault, @Nullable Cid block) {
    List<PathWalk.Root> roots = walk.roots();
    int walked = roots.get(roots.size() - 1).segments();
    ContentPath reached = new ContentPath(path.name(), path.segments().subList(0, walked));
    listener.onEnd(new Trail(end, path, reached, fault), block);
  }
}
