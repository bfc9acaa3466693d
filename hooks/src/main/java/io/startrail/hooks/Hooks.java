package io.startrail.hooks;

import java.lang.instrument.Instrumentation;

/**
 * The released entry point, which is kept for programs that call it. The agent itself calls {@code
 * install.Bindings}.
 */
public final class Hooks {
  private Hooks() {}

  /** Call it once per JVM. It uses reflection, as an import would make a cycle among packages. */
  public static void install(Instrumentation instrumentation, NodeListener listener) {
    try {
      Class.forName(Hooks.class.getPackageName() + ".install.Bindings")
          .getMethod("install", Instrumentation.class, NodeListener.class)
          .invoke(null, instrumentation, listener);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the bindings could not be installed", e);
    }
  }
}
