package io.startrail.hooks.weave;

import io.startrail.hooks.NodeListener;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the first call from a woven host to the agent, when a node starts. The host's class loader
 * may not see the agent, so advice looks this class up by name in the system class loader.
 */
public final class Bridge {
  private static volatile @Nullable Bridge current;

  private final List<Binding> bindings;
  private final NodeListener listener;

  // A ClassValue is held by the host's class, so that the host's class loader can still be
  // collected.
  private final ClassValue<HostApi> apis =
      new ClassValue<>() {
        @Override
        protected HostApi computeValue(Class<?> woven) {
          try {
            return new HostApi(bindingOf(woven).surface(), woven.getClassLoader());
          } catch (ReflectiveOperationException e) {
            throw new LinkageError("the host's classes differ from their class files", e);
          }
        }
      };

  private Bridge(List<Binding> bindings, NodeListener listener) {
    this.bindings = bindings;
    this.listener = listener;
  }

  public static void open(List<Binding> bindings, NodeListener listener) {
    current = new Bridge(bindings, listener);
  }

  /** Called by {@link Weave#announcing} advice. */
  public static void announce(Class<?> woven, @Nullable Object instance, Object[] arguments) {
    Bridge bridge = current;
    if (bridge == null) {
      return;
    }
    try {
      HostApi api = bridge.apis.get(woven);
      bridge.bindingOf(woven).announced(instance, arguments, api, bridge.listener);
    } catch (Throwable e) {
      bridge.listener.failed("attaching to " + woven.getName(), e);
    }
  }

  private Binding bindingOf(Class<?> woven) {
    return bindings.stream()
        .filter(binding -> binding.wovenClasses().contains(woven.getName()))
        .findFirst()
        .orElseThrow();
  }
}
