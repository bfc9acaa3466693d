package io.startrail.hooks.weave;

import static net.bytebuddy.matcher.ElementMatchers.hasDescriptor;
import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.none;

import java.util.List;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.VisibilityBridgeStrategy;
import net.bytebuddy.dynamic.scaffold.InstrumentedType;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.matcher.ElementMatcher;
import net.bytebuddy.pool.TypePool;

/** Adds slots and inlines advice into one class file. */
final class Rewriter {
  private static final int SLOT_MODIFIERS =
      Opcodes.ACC_PRIVATE | Opcodes.ACC_VOLATILE | Opcodes.ACC_TRANSIENT | Opcodes.ACC_SYNTHETIC;

  private Rewriter() {}

  static byte[] rewrite(String name, byte[] classFile, ClassLoader loader, List<Weave> weaves) {
    ClassFileLocator locator =
        new ClassFileLocator.Compound(
            ClassFileLocator.Simple.of(name, classFile),
            ClassFileLocator.ForClassLoader.of(loader));
    TypePool pool = TypePool.Default.WithLazyResolution.of(locator);
    // No method is added or overridden, so all that would read the class's ancestors is off.
    DynamicType.Builder<?> builder =
        new ByteBuddy(ClassFileVersion.JAVA_V17)
            .with(TypeValidation.DISABLED)
            .with(MethodGraph.Compiler.ForDeclaredMethods.INSTANCE)
            .with(VisibilityBridgeStrategy.Default.NEVER)
            .with(Implementation.Context.Disabled.Factory.INSTANCE)
            .with(InstrumentedType.Factory.Default.MODIFIABLE)
            .ignore(none())
            .redefine(pool.describe(name).resolve(), locator);
    for (Weave weave : weaves) {
      if (weave.method().owner().equals(name)) {
        Slot<?> slot = weave.slot();
        if (slot != null) {
          builder = builder.defineField(slot.name(), slot.type(), SLOT_MODIFIERS);
        }
        builder = builder.visit(Advice.to(weave.advice()).on(matching(weave.method())));
      }
    }
    return builder.make(pool).getBytes();
  }

  private static ElementMatcher<MethodDescription> matching(Member<?> method) {
    ElementMatcher.Junction<MethodDescription> byName = named(method.name());
    return method.kind() == Member.Kind.ANY_OVERLOAD
        ? byName
        : byName.and(hasDescriptor(method.descriptor()));
  }
}
