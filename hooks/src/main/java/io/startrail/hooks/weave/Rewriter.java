package io.startrail.hooks.weave;

import java.util.ArrayList;
import java.util.List;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Weaves one class file. Slots and {@link Prologue}s need only ASM. The rest of Byte Buddy takes as
 * long to load as a host takes to start, so only other advice loads it.
 */
final class Rewriter extends ClassVisitor {
  private static final int SLOT_MODIFIERS =
      Opcodes.ACC_PRIVATE | Opcodes.ACC_VOLATILE | Opcodes.ACC_TRANSIENT | Opcodes.ACC_SYNTHETIC;

  private final String owner;
  private final List<Weave> weaves;

  private Rewriter(ClassWriter out, String name, List<Weave> weaves) {
    super(OpenedClassReader.ASM_API, out);
    this.owner = name.replace('.', '/');
    this.weaves = weaves;
  }

  static byte[] rewrite(String name, byte[] classFile, ClassLoader loader, List<Weave> all) {
    List<Weave> weaves = new ArrayList<>();
    List<Weave> advice = new ArrayList<>();
    for (Weave weave : all) {
      if (weave.method().owner().equals(name)) {
        weaves.add(weave);
        if (!Prologue.class.isAssignableFrom(weave.advice())) {
          advice.add(weave);
        }
      }
    }
    ClassReader in = OpenedClassReader.of(classFile, true);
    ClassWriter out = new ClassWriter(in, 0);
    in.accept(new Rewriter(out, name, weaves), 0);
    return advice.isEmpty()
        ? out.toByteArray()
        : AdviceInliner.inline(name, out.toByteArray(), loader, advice);
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String generics,
      String @Nullable [] exceptions) {
    MethodVisitor code = super.visitMethod(access, name, descriptor, generics, exceptions);
    for (Weave weave : weaves) {
      if (weave.method().matches(name, descriptor)) {
        boolean isStatic = (access & Opcodes.ACC_STATIC) != 0;
        code = Prologue.of(weave, new Prologue.Site(owner, isStatic, descriptor), code);
      }
    }
    return code;
  }

  @Override
  public void visitEnd() {
    for (Weave weave : weaves) {
      Slot<?> slot = weave.slot();
      if (slot != null) {
        visitField(SLOT_MODIFIERS, slot.name(), Type.getDescriptor(slot.type()), null, null);
      }
    }
    super.visitEnd();
  }
}
