package io.startrail.hooks.install;

import io.startrail.hooks.NodeListener;
import io.startrail.hooks.embedded.EmbeddedBinding;
import io.startrail.hooks.nabu.NabuBinding;
import io.startrail.hooks.nabu.PeergosBinding;
import io.startrail.hooks.weave.Binding;
import io.startrail.hooks.weave.Bridge;
import io.startrail.hooks.weave.Weaver;
import java.lang.instrument.Instrumentation;
import java.util.List;

/** Lists the hosts that the agent supports, and installs the weaver for them. */
public final class Bindings {
  private Bindings() {}

  /**
   * Weaves hosts that load from now on. Starts no thread, and leaves Byte Buddy unloaded until a
   * host appears. Call it once per JVM.
   */
  public static void install(Instrumentation instrumentation, NodeListener listener) {
    List<Binding> bindings =
        List.of(new EmbeddedBinding(), new NabuBinding(), new PeergosBinding());
    Bridge.open(bindings, listener);
    instrumentation.addTransformer(new Weaver(bindings, listener));
  }
}
