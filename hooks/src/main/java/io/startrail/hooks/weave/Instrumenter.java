package io.startrail.hooks.weave;

import static net.bytebuddy.matcher.ElementMatchers.none;

import java.lang.reflect.Modifier;
import java.util.List;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.description.field.FieldDescription;
import net.bytebuddy.description.modifier.SyntheticState;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.VisibilityBridgeStrategy;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.pool.TypePool;
import net.bytebuddy.utility.AsmClassReader;
import net.bytebuddy.utility.AsmClassWriter;

/**
 * Has Byte Buddy add the slots and the advice to one class file. It is apart from {@link Weaver} so
 * that a JVM without a host never loads Byte Buddy.
 */
final class Instrumenter {
  private static final int SLOT_MODIFIERS =
      Modifier.PRIVATE
          | Modifier.VOLATILE
          | Modifier.TRANSIENT
          | SyntheticState.SYNTHETIC.getMask();

  /** On a JDK newer than it knows, Byte Buddy would turn to classes that the agent's jar lacks. */
  private static final AsmClassReader.Factory READER = AsmClassReader.Factory.Default.ASM_ONLY;

  /** No method is added or overridden, so all that would read a class's ancestors is off. */
  private static final ByteBuddy BYTE_BUDDY =
      new ByteBuddy(ClassFileVersion.JAVA_V17)
          .with(READER)
          .with(AsmClassWriter.Factory.Default.ASM_ONLY)
          .with(TypeValidation.DISABLED)
          .with(MethodGraph.Compiler.ForDeclaredMethods.INSTANCE)
          .with(VisibilityBridgeStrategy.Default.NEVER)
          .with(Implementation.Context.Disabled.Factory.INSTANCE)
          .ignore(none());

  private Instrumenter() {}

  /**
   * Describes the host's classes from their files, without loading them. The JDK's files may be too
   * new to read, so its classes come from the boot loader. The platform loader would not do: it
   * also loads those of a host on the module path.
   */
  static TypePool poolOf(ClassFileLocator locator) {
    return new TypePool.Default.WithLazyResolution(
        new TypePool.CacheProvider.Simple(),
        locator,
        TypePool.Default.ReaderMode.FAST,
        READER,
        TypePool.ClassLoading.ofBootLoader());
  }

  /** Applies those of the weaves whose method this class declares. */
  static byte[] instrument(String name, byte[] classFile, ClassLoader loader, List<Weave> weaves) {
    ClassFileLocator locator =
        new ClassFileLocator.Compound(
            ClassFileLocator.Simple.of(name, classFile),
            ClassFileLocator.ForClassLoader.of(loader));
    TypePool pool = poolOf(locator);
    TypeDescription type = pool.describe(name).resolve();
    DynamicType.Builder<?> builder = BYTE_BUDDY.redefine(type, locator);
    for (Weave weave : weaves) {
      if (weave.method().owner().equals(name)) {
        builder = apply(weave, type, builder);
      }
    }
    return builder.make(pool).getBytes();
  }

  private static DynamicType.Builder<?> apply(
      Weave weave, TypeDescription type, DynamicType.Builder<?> builder) {
    Advice.WithCustomMapping advice = Advice.withCustomMapping().with(READER);
    Slot<?> slot = weave.slot();
    if (slot != null) {
      TypeDescription.Generic slotType =
          TypeDescription.ForLoadedType.of(slot.type()).asGenericType();
      FieldDescription field =
          new FieldDescription.Latent(type, slot.name(), SLOT_MODIFIERS, slotType, List.of());
      builder = builder.define(field);
      advice = advice.bind(FromSlot.class, field);
    }
    return builder.visit(advice.to(weave.advice()).on(weave.method()::matches));
  }
}
