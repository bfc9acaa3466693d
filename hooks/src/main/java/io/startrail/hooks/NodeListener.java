package io.startrail.hooks;

import io.startrail.cache.port.Host;
import io.startrail.cache.port.Tap;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * Is told of each node that starts in this JVM. Called on the host's threads, so it must return at
 * once.
 */
public interface NodeListener {
  enum Hook {
    DHT,
    BITSWAP
  }

  /**
   * A node, as its binding found it.
   *
   * @param hostName "nabu" or "embedded"
   * @param repo the repo that the host uses, which may not exist
   * @param hooks the hooks woven for this node
   */
  record Node(String hostName, Path repo, Set<Hook> hooks) {}

  /** The cache that runs for one node. */
  interface Attachment {
    Tap tap();

    /** The node has stopped: release its threads, port and files. */
    void close();

    /** What is now wrong with the host's config, as far as the binding reads it. */
    default void problems(List<String> problems) {}
  }

  /** The repo to use in place of the one that a binding found, as the operator may name another. */
  default Path repoOf(Path found) {
    return found;
  }

  /**
   * A node is about to start in its program's own repo. Earlier releases took the usual one, so
   * that may hold settings which were meant for this node.
   */
  default void passedOver(Path usual, Path found) {}

  Attachment started(Node node, Host host);

  /** The host's classes lack members that the binding needs, so nothing was woven. */
  void refused(Node node, String missing);

  /** Advice or a binding failed, and the host went on without it. */
  void failed(String where, Throwable cause);
}
