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

/**
 * Sees every class that the JVM loads, and weaves those of a host that has all the members its
 * binding needs. Any other class costs one hash lookup.
 */
public final class Weaver implements ClassFileTransformer {
  private static final int MAX_NAMED = 8;

  private final Map<String, HostCheck> checksByInternalName = new HashMap<>();
  private final NodeListener listener;

  public Weaver(List<Binding> bindings, NodeListener listener) {
    this.listener = listener;
    for (Binding binding : bindings) {
      HostCheck check = new HostCheck(binding);
      for (String name : binding.wovenClasses()) {
        checksByInternalName.put(name.replace('.', '/'), check);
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
    HostCheck check = checksByInternalName.get(internalName);
    if (check == null || loader == null || internalName == null) {
      return null;
    }
    String name = internalName.replace('/', '.');
    try {
      List<String> missing = check.missingFrom(loader);
      if (missing.isEmpty()) {
        return Instrumenter.instrument(name, classFile, loader, check.binding.weaves());
      }
      if (check.binding.runsNode(name)) {
        check.reportOnce(loader, missing);
      }
    } catch (Throwable e) {
      listener.failed("weaving " + name, e);
    }
    return null;
  }

  /** Checks each class loader's copy of a host once, so that it is woven whole or not at all. */
  private final class HostCheck {
    private final Binding binding;
    private final Map<ClassLoader, List<String>> missingByLoader =
        Collections.synchronizedMap(new WeakHashMap<>());
    private final Set<ClassLoader> reported =
        Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    HostCheck(Binding binding) {
      this.binding = binding;
    }

    // It holds no lock while it checks, because the caller may hold its class loader's.
    List<String> missingFrom(ClassLoader loader) throws IOException {
      List<String> missing = missingByLoader.get(loader);
      if (missing == null) {
        missing = binding.surface().missingFrom(loader);
        missingByLoader.put(loader, missing);
      }
      return missing;
    }

    void reportOnce(ClassLoader loader, List<String> missing) {
      if (reported.add(loader)) {
        listener.refused(
            new NodeListener.Node(binding.hostName(), binding.presumedRepo(), Set.of()),
            summary(missing));
      }
    }
  }

  private static String summary(List<String> missing) {
    int unnamed = missing.size() - MAX_NAMED;
    return unnamed <= 0
        ? String.join(", ", missing)
        : String.join(", ", missing.subList(0, MAX_NAMED)) + " and " + unnamed + " more";
  }
}
