package io.startrail.hooks;

import java.lang.instrument.Instrumentation;

/** The released way in. New code calls {@code install.Bindings}. */
public final class Hooks {
  private Hooks() {}

  /** Finds the bindings by name, as they depend on this package. Call it once per JVM. */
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
