package io.startrail.hooks.weave;

import static net.bytebuddy.jar.asm.Opcodes.AALOAD;
import static net.bytebuddy.jar.asm.Opcodes.AASTORE;
import static net.bytebuddy.jar.asm.Opcodes.ACONST_NULL;
import static net.bytebuddy.jar.asm.Opcodes.ALOAD;
import static net.bytebuddy.jar.asm.Opcodes.ANEWARRAY;
import static net.bytebuddy.jar.asm.Opcodes.ASTORE;
import static net.bytebuddy.jar.asm.Opcodes.CHECKCAST;
import static net.bytebuddy.jar.asm.Opcodes.DUP;
import static net.bytebuddy.jar.asm.Opcodes.F_SAME1;
import static net.bytebuddy.jar.asm.Opcodes.GETFIELD;
import static net.bytebuddy.jar.asm.Opcodes.ICONST_1;
import static net.bytebuddy.jar.asm.Opcodes.IFNONNULL;
import static net.bytebuddy.jar.asm.Opcodes.IFNULL;
import static net.bytebuddy.jar.asm.Opcodes.ILOAD;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEINTERFACE;
import static net.bytebuddy.jar.asm.Opcodes.INVOKESTATIC;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEVIRTUAL;
import static net.bytebuddy.jar.asm.Opcodes.POP;
import static net.bytebuddy.jar.asm.Opcodes.RETURN;
import static net.bytebuddy.jar.asm.Opcodes.SIPUSH;

import java.util.Objects;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Type;
import net.bytebuddy.utility.OpenedClassReader;

/**
 * Code at the start of a method, as {@link Weave}'s factories describe it. Every path through it
 * reaches its end with one value on the stack and no new local, so the method's own frames hold.
 */
abstract class Prologue extends MethodVisitor {
  record Site(String owner, boolean isStatic, String descriptor) {}

  private static final int STACK = 12;
  private static final String OBJECT = "java/lang/Object";
  private static final String ARRAY = "[Ljava/lang/Object;";

  /** By {@link Type#getSort}. */
  private static final String[] BOXES = {
    "Void", "Boolean", "Character", "Byte", "Short", "Integer", "Float", "Long", "Double"
  };

  final Weave weave;
  final Site site;
  final Label end = new Label();

  private Prologue(Weave weave, Site site, MethodVisitor code) {
    super(OpenedClassReader.ASM_API, code);
    this.weave = weave;
    this.site = site;
  }

  /** Leaves the code as it is if the weave's advice is no prologue. */
  static MethodVisitor of(Weave weave, Site site, MethodVisitor code) {
    if (weave.advice() == Announce.class) {
      return new Announce(weave, site, code);
    } else if (weave.advice() == Stop.class) {
      return new Stop(weave, site, code);
    }
    return weave.advice() == Intercept.class ? new Intercept(weave, site, code) : code;
  }

  abstract void write();

  @Override
  public void visitCode() {
    super.visitCode();
    write();
    arriveAt(end, OBJECT);
    visitInsn(POP);
  }

  @Override
  public void visitMaxs(int stack, int locals) {
    super.visitMaxs(Math.max(stack, STACK), locals);
  }

  void arriveAt(Label label, String typeOnStack) {
    visitLabel(label);
    visitFrame(F_SAME1, 0, null, 1, new Object[] {typeOnStack});
  }

  void suppressFailures() {
    Label start = new Label();
    visitTryCatchBlock(start, end, end, null);
    visitLabel(start);
  }

  void pushHandlerOrEnd() {
    Slot<?> slot = Objects.requireNonNull(weave.slot());
    visitVarInsn(ALOAD, 0);
    visitFieldInsn(GETFIELD, site.owner, slot.name(), Type.getDescriptor(slot.type()));
    visitInsn(DUP);
    visitJumpInsn(IFNULL, end);
  }

  void pushArray(String elementType, int length) {
    visitIntInsn(SIPUSH, length);
    visitTypeInsn(ANEWARRAY, elementType);
  }

  void pushElement(int index) {
    visitInsn(DUP);
    visitIntInsn(SIPUSH, index);
  }

  void pushArguments() {
    Type[] types = Type.getArgumentTypes(site.descriptor);
    pushArray(OBJECT, types.length);
    int local = site.isStatic ? 0 : 1;
    for (int i = 0; i < types.length; local += types[i++].getSize()) {
      pushElement(i);
      visitVarInsn(types[i].getOpcode(ILOAD), local);
      if (types[i].getSort() < BOXES.length) {
        Type box = Type.getObjectType("java/lang/" + BOXES[types[i].getSort()]);
        call(
            INVOKESTATIC,
            box.getInternalName(),
            "valueOf",
            Type.getMethodDescriptor(box, types[i]));
      }
      visitInsn(AASTORE);
    }
  }

  void call(int opcode, String owner, String name, String descriptor) {
    visitMethodInsn(opcode, owner, name, descriptor, opcode == INVOKEINTERFACE);
  }

  /** Calls {@link Bridge#announce} by reflection, as the host's loader may not see the agent. */
  static final class Announce extends Prologue {
    private static final String CLASS = "java/lang/Class";

    private Announce(Weave weave, Site site, MethodVisitor code) {
      super(weave, site, code);
    }

    @Override
    void write() {
      suppressFailures();
      visitLdcInsn(Bridge.class.getName());
      visitInsn(ICONST_1);
      call(
          INVOKESTATIC,
          "java/lang/ClassLoader",
          "getSystemClassLoader",
          "()Ljava/lang/ClassLoader;");
      call(
          INVOKESTATIC,
          CLASS,
          "forName",
          "(Ljava/lang/String;ZLjava/lang/ClassLoader;)Ljava/lang/Class;");

      visitLdcInsn("announce");
      String[] parameters = {CLASS, OBJECT, ARRAY};
      pushArray(CLASS, parameters.length);
      for (int i = 0; i < parameters.length; i++) {
        pushElement(i);
        visitLdcInsn(Type.getObjectType(parameters[i]));
        visitInsn(AASTORE);
      }
      call(
          INVOKEVIRTUAL,
          CLASS,
          "getMethod",
          "(Ljava/lang/String;[Ljava/lang/Class;)Ljava/lang/reflect/Method;");

      visitInsn(ACONST_NULL);
      pushArray(OBJECT, parameters.length);
      pushElement(0);
      visitLdcInsn(Type.getObjectType(site.owner()));
      visitInsn(AASTORE);
      if (!site.isStatic()) {
        pushElement(1);
        visitVarInsn(ALOAD, 0);
        visitInsn(AASTORE);
      }
      pushElement(2);
      pushArguments();
      visitInsn(AASTORE);
      call(
          INVOKEVIRTUAL,
          "java/lang/reflect/Method",
          "invoke",
          "(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;");
    }
  }

  static final class Stop extends Prologue {
    private Stop(Weave weave, Site site, MethodVisitor code) {
      super(weave, site, code);
    }

    @Override
    void write() {
      suppressFailures();
      pushHandlerOrEnd();
      visitInsn(DUP);
      call(INVOKEINTERFACE, "java/lang/Runnable", "run", "()V");
    }
  }

  static final class Intercept extends Prologue {
    private Intercept(Weave weave, Site site, MethodVisitor code) {
      super(weave, site, code);
    }

    @Override
    void write() {
      pushHandlerOrEnd();
      pushArguments();
      call(
          INVOKEINTERFACE,
          "java/util/function/Function",
          "apply",
          "(Ljava/lang/Object;)Ljava/lang/Object;");
      visitTypeInsn(CHECKCAST, ARRAY);
      if (Type.getReturnType(site.descriptor()).equals(Type.VOID_TYPE)) {
        Label proceed = new Label();
        visitInsn(DUP);
        visitJumpInsn(IFNONNULL, proceed);
        visitInsn(RETURN);
        arriveAt(proceed, ARRAY);
      }
      Type[] types = Type.getArgumentTypes(site.descriptor());
      int local = 1;
      for (int i = 0; i < types.length; local += types[i++].getSize()) {
        if (types[i].getSort() >= Type.ARRAY) {
          pushElement(i);
          visitInsn(AALOAD);
          visitTypeInsn(CHECKCAST, types[i].getInternalName());
          visitVarInsn(ASTORE, local);
        }
      }
    }
  }
}
