package io.startrail.hooks.weave;

import java.util.List;
import java.util.stream.Collectors;
import net.bytebuddy.description.ByteCodeElement;
import net.bytebuddy.description.type.TypeDescription;

/**
 * A method, constructor or field of a host, named in text because the host is not on our class
 * path. Types are spelt as in Java source, with {@code $} before a nested class.
 *
 * @param <T> the nearest JDK type of the result
 */
@SuppressWarnings("UnusedTypeParameter") // It types the result of HostApi.call.
public record Member<T>(
    Kind kind, String owner, String name, String result, List<String> parameters) {
  enum Kind {
    METHOD,
    STATIC_METHOD,
    CONSTRUCTOR,
    FIELD,
    SETTER,
    /** Only woven, never called, so any signature will do. */
    ANY_OVERLOAD
  }

  boolean isDeclaredBy(TypeDescription type) {
    List<? extends ByteCodeElement> candidates =
        isField() ? type.getDeclaredFields() : type.getDeclaredMethods();
    return candidates.stream().anyMatch(this::matches);
  }

  boolean matches(ByteCodeElement candidate) {
    if (!name.equals(candidate.getInternalName())) {
      return false;
    }
    return kind == Kind.ANY_OVERLOAD
        || (descriptor().equals(candidate.getDescriptor())
            && candidate.isStatic() == (kind == Kind.STATIC_METHOD));
  }

  private boolean isField() {
    return kind == Kind.FIELD || kind == Kind.SETTER;
  }

  String descriptor() {
    if (isField()) {
      return descriptorOf(result);
    }
    return parameters.stream().map(Member::descriptorOf).collect(Collectors.joining("", "(", ")"))
        + descriptorOf(result);
  }

  private static String descriptorOf(String type) {
    if (type.endsWith("[]")) {
      return "[" + descriptorOf(type.substring(0, type.length() - 2));
    }
    return switch (type) {
      case "void" -> "V";
      case "boolean" -> "Z";
      case "byte" -> "B";
      case "int" -> "I";
      case "long" -> "J";
      default -> "L" + type.replace('.', '/') + ";";
    };
  }

  @Override
  public String toString() {
    return switch (kind) {
      case FIELD, SETTER, ANY_OVERLOAD -> owner + "." + name;
      default ->
          parameters.stream()
              .map(type -> type.substring(type.lastIndexOf('.') + 1))
              .collect(Collectors.joining(", ", owner + "." + name + "(", ")"));
    };
  }
}
