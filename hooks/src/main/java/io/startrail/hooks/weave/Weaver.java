package io.startrail.hooks.weave;

import io.startrail.hooks.NodeListener;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Decides which classes to weave. Any other class costs one hash lookup. */
public final class Weaver implements ClassFileTransformer {
  private static final int MAX_NAMED = 8;

  private final Map<String, Gate> gates = new HashMap<>();
  private final NodeListener listener;

  public Weaver(List<Binding> bindings, NodeListener listener) {
    this.listener = listener;
    for (Binding binding : bindings) {
      Gate gate = new Gate(binding);
      for (String name : binding.wovenClasses()) {
        gates.put(name.replace('.', '/'), gate);
      }
      for (String name : binding.heralds()) {
        gates.put(name.replace('.', '/'), gate);
      }
    }
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String internalName,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    Gate gate = gates.get(internalName);
    if (gate == null || loader == null || internalName == null) {
      return null;
    }
    String name = internalName.replace('/', '.');
    try {
      if (gate.binding.heralds().contains(name)) {
        gate.prepare(loader);
        return null;
      }
      return gate.admits(name, loader)
          ? Rewriter.rewrite(name, classFile, loader, gate.binding.weaves())
          : null;
    } catch (Throwable e) {
      listener.failed("weaving " + name, e);
      return null;
    }
  }

  /** Checks each class loader's copy of a host once, so that it is woven whole or not at all. */
  private final class Gate {
    private final Binding binding;
    private final Map<ClassLoader, List<String>> missingByLoader =
        Collections.synchronizedMap(new WeakHashMap<>());
    private final Set<ClassLoader> reported =
        Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    Gate(Binding binding) {
      this.binding = binding;
    }

    /** Gets ready beside the host's start, unless its class loader's locks are unknown. */
    void prepare(ClassLoader loader) {
      if (loader.equals(ClassLoader.getSystemClassLoader())) {
        Thread thread = new Thread(() -> prepareAhead(loader), "startrail-weaver");
        thread.setDaemon(true);
        thread.start();
      }
    }

    private void prepareAhead(ClassLoader loader) {
      try {
        if (missingFrom(loader).isEmpty()) {
          binding.prepare();
        }
      } catch (Throwable e) {
        listener.failed("preparing", e);
      }
    }

    // Holds no lock while it checks: the caller may hold its class loader's.
    private List<String> missingFrom(ClassLoader loader) throws IOException {
      List<String> missing = missingByLoader.get(loader);
      if (missing == null) {
        missing = binding.surface().missingFrom(loader);
        missingByLoader.put(loader, missing);
      }
      return missing;
    }

    boolean admits(String className, ClassLoader loader) throws IOException {
      List<String> missing = missingFrom(loader);
      if (!missing.isEmpty() && binding.runsNode(className) && reported.add(loader)) {
        listener.refused(
            new NodeListener.Node(binding.hostName(), binding.presumedRepo(), Set.of()),
            summary(missing));
      }
      return missing.isEmpty();
    }
  }

  private static String summary(List<String> missing) {
    int unnamed = missing.size() - MAX_NAMED;
    return unnamed <= 0
        ? String.join(", ", missing)
        : String.join(", ", missing.subList(0, MAX_NAMED)) + " and " + unnamed + " more";
  }
}
