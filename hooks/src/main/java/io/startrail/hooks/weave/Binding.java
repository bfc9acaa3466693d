package io.startrail.hooks.weave;

import io.startrail.hooks.NodeListener;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells the weaver what to weave into one kind of host, and attaches its nodes. Class names are in
 * dotted form.
 */
public interface Binding {
  String hostName();

  /** Every class that may be woven. Asked at JVM start, so it must load nothing else. */
  Set<String> wovenClasses();

  /**
   * Has no effect.
   *
   * @deprecated It named classes on whose loading {@link #prepare} was called.
   */
  @Deprecated
  default Set<String> heralds() {
    return Set.of();
  }

  /**
   * Is never called.
   *
   * @deprecated It let a binding load its classes early, to shorten the host's start.
   */
  @Deprecated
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
