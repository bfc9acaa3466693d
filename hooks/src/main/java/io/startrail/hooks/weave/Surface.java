package io.startrail.hooks.weave;

import io.startrail.hooks.weave.Member.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.pool.TypePool;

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

  /**
   * Names the classes and members that this loader's copy of the host lacks. It reads class files
   * and loads no class of the host, so it is safe while one is being defined.
   */
  public List<String> missingFrom(ClassLoader loader) throws IOException {
    TypePool pool = Instrumenter.poolOf(ClassFileLocator.ForClassLoader.of(loader));
    List<String> missing = new ArrayList<>();
    for (HostClass type : types) {
      TypePool.Resolution found = pool.describe(type.name);
      if (found.isResolved()) {
        TypeDescription actual = found.resolve();
        type.members.stream()
            .filter(member -> !member.isDeclaredBy(actual))
            .forEach(member -> missing.add(member.toString()));
      } else if (!type.optional) {
        missing.add(type.name);
      }
    }
    return missing;
  }

  /** A class or interface. Declare a member on the type that declares it, not on a subtype. */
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
}
