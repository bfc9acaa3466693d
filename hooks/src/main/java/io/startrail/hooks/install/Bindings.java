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

/**
 * Lists the hosts that the agent supports, and installs the weaver for them. To add a host, start
 * from a copy of the package {@code embedded}:
 *
 * <ol>
 *   <li>Declare the host's classes and members in a {@code Surface}. The shade plugin rewrites
 *       strings that begin with a relocated package, such as Netty's, so join those at run time.
 *   <li>List the {@code Weave}s: one that announces a starting node, one that stops it, and an
 *       advice class for each other hook.
 *   <li>Implement {@code cache.port.Host} with {@code HostApi} calls. No method may block, and a
 *       cancelled future must free what it holds.
 *   <li>In {@code Binding.announced}, give that host to the {@code NodeListener}, and fill each
 *       slot with a call to the {@code Tap} inside a {@code Guard}.
 *   <li>List the binding here, and add a {@code HostKind} to the integration tests, which then run
 *       their scenarios on it.
 * </ol>
 */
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
