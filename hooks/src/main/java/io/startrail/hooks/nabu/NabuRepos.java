package io.startrail.hooks.nabu;

import io.startrail.hooks.NodeListener;
import io.startrail.hooks.weave.Repos;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds the repo of a Nabu node, which does not know it. A program shows its repo on the thread
 * that then starts the node. One that shows none gets the daemon's.
 */
final class NabuRepos {
  private static final ThreadLocal<@Nullable Path> OF_STORE = new ThreadLocal<>();
  private static final ThreadLocal<@Nullable Path> OF_PROGRAM = new ThreadLocal<>();

  private NabuRepos() {}

  /** This thread is building a blockstore in the repo, as the daemon does. */
  static void noteStore(Path repo) {
    OF_STORE.set(repo);
  }

  /** This thread's program keeps the node's other files in the repo, as Peergos does. */
  static void noteProgram(Path repo) {
    OF_PROGRAM.set(repo);
  }

  /** The repo of the node that this thread is starting. The next node needs notes of its own. */
  static Path takeForNode(NodeListener listener) {
    Path ofStore = OF_STORE.get();
    Path ofProgram = OF_PROGRAM.get();
    OF_STORE.remove();
    OF_PROGRAM.remove();
    if (ofStore != null) {
      return ofStore;
    }
    Path usual = usual();
    if (ofProgram == null || isSame(ofProgram, usual)) {
      return usual;
    }
    listener.passedOver(usual, ofProgram);
    return ofProgram;
  }

  /** For a node that was not woven. */
  static Path presume() {
    Path ofProgram = OF_PROGRAM.get();
    return ofProgram != null ? ofProgram : usual();
  }

  private static Path usual() {
    return Repos.presume("-IPFS_PATH");
  }

  private static boolean isSame(Path one, Path other) {
    return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
  }
}
