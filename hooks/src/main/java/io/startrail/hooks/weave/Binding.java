package io.startrail.hooks.weave;

import io.startrail.hooks.NodeListener;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One kind of host. Class names are in dotted form. */
public interface Binding {
  String hostName();

  /** Every class that may be woven. Asked at JVM start, so it must load nothing else. */
  Set<String> wovenClasses();

  /** Classes that are not woven, but show that the woven ones will be needed soon. */
  default Set<String> heralds() {
    return Set.of();
  }

  /** Called beside the host's start once a herald has loaded, to load what attaching will need. */
  default void prepare() throws ReflectiveOperationException {}

  /** Whether loading this woven class means that a node is about to run. */
  boolean runsNode(String className);

  /** All that the binding needs from its host. */
  Surface surface();

  List<Weave> weaves();

  /** Where a node that was not woven, and so cannot be asked, is likely to keep its repo. */
  Path presumedRepo();

  /**
   * Called on the host's thread when a method woven with {@link Weave#announcing} is entered. The
   * instance is null for a static method.
   */
  void announced(@Nullable Object instance, Object[] arguments, HostApi api, NodeListener listener);
}
