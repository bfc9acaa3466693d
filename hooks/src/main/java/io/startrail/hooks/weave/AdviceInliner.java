package io.startrail.hooks.weave;

import static net.bytebuddy.matcher.ElementMatchers.none;

import java.util.List;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.VisibilityBridgeStrategy;
import net.bytebuddy.dynamic.scaffold.InstrumentedType;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.pool.TypePool;

/** Inlines advice that is written with Byte Buddy's annotations. */
final class AdviceInliner {
  private AdviceInliner() {}

  static byte[] inline(String name, byte[] classFile, ClassLoader loader, List<Weave> weaves) {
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
      Member<?> method = weave.method();
      builder =
          builder.visit(
              Advice.to(weave.advice())
                  .on(
                      candidate ->
                          method.matches(candidate.getInternalName(), candidate.getDescriptor())));
    }
    return builder.make(pool).getBytes();
  }
}
