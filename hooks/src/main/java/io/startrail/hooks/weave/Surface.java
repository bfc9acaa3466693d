package io.startrail.hooks.weave;

import io.startrail.hooks.weave.Member.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.FieldVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * The members that a binding weaves or calls. One declaration serves both the check before weaving
 * and the calls after it, so that neither can know of a member that the other does not.
 */
public final class Surface {
  private final List<HostClass> types = new ArrayList<>();

  public HostClass type(String name) {
    return add(new HostClass(name, false));
  }

  /** A class that only some versions have. Where it exists, its members must too. */
  public HostClass optionalType(String name) {
    return add(new HostClass(name, true));
  }

  private HostClass add(HostClass type) {
    types.add(type);
    return type;
  }

  List<HostClass> types() {
    return types;
  }

  /** Reads class files and loads no class, so it is safe while one is being defined. */
  public List<String> missingFrom(ClassLoader loader) throws IOException {
    List<String> missing = new ArrayList<>();
    for (HostClass type : types) {
      byte[] classFile = classFile(type.name, loader);
      if (classFile != null) {
        Declarations declared = new Declarations();
        OpenedClassReader.of(classFile, true).accept(declared, ClassReader.SKIP_CODE);
        type.members.stream().filter(declared::lacks).map(Member::toString).forEach(missing::add);
      } else if (!type.optional) {
        missing.add(type.name);
      }
    }
    return missing;
  }

  static byte @Nullable [] classFile(String name, ClassLoader loader) throws IOException {
    try (InputStream in = loader.getResourceAsStream(name.replace('.', '/') + ".class")) {
      return in == null ? null : in.readAllBytes();
    }
  }

  /** A class or interface. Declare a member on the type that declares it, not on an heir. */
  public static final class HostClass {
    private final String name;
    private final boolean optional;
    private final List<Member<?>> members = new ArrayList<>();

    private HostClass(String name, boolean optional) {
      this.name = name;
      this.optional = optional;
    }

    public String name() {
      return name;
    }

    boolean optional() {
      return optional;
    }

    List<Member<?>> members() {
      return members;
    }

    public <T> Member<T> method(String result, String method, String... parameters) {
      return add(Kind.METHOD, method, result, parameters);
    }

    public <T> Member<T> staticMethod(String result, String method, String... parameters) {
      return add(Kind.STATIC_METHOD, method, result, parameters);
    }

    public Member<Object> constructor(String... parameters) {
      return add(Kind.CONSTRUCTOR, "<init>", "void", parameters);
    }

    public <T> Member<T> field(String type, String field) {
      return add(Kind.FIELD, field, type);
    }

    public Member<Void> setter(String type, String field) {
      return add(Kind.SETTER, field, type);
    }

    /** For a method to weave whose signature differs between versions. */
    public Member<Void> anyOverload(String method) {
      return add(Kind.ANY_OVERLOAD, method, "void");
    }

    private <T> Member<T> add(Kind kind, String member, String result, String... parameters) {
      Member<T> added = new Member<>(kind, name, member, result, List.of(parameters));
      members.add(added);
      return added;
    }
  }

  private static final class Declarations extends ClassVisitor {
    private final Set<String> signatures = new HashSet<>();

    Declarations() {
      super(OpenedClassReader.ASM_API);
    }

    boolean lacks(Member<?> member) {
      return !signatures.contains(
          member.kind() == Kind.ANY_OVERLOAD
              ? member.name() + "()"
              : signature(member.kind() == Kind.STATIC_METHOD, member.name(), member.descriptor()));
    }

    @Override
    public @Nullable FieldVisitor visitField(
        int access, String name, String descriptor, String generics, Object value) {
      signatures.add(signature((access & Opcodes.ACC_STATIC) != 0, name, descriptor));
      return null;
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int access, String name, String descriptor, String generics, String[] exceptions) {
      signatures.add(signature((access & Opcodes.ACC_STATIC) != 0, name, descriptor));
      signatures.add(name + "()");
      return null;
    }

    private static String signature(boolean isStatic, String name, String descriptor) {
      return (isStatic ? "static " : "") + name + " " + descriptor;
    }
  }
}
