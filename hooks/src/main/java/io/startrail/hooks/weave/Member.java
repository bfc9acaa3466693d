package io.startrail.hooks.weave;

import java.util.List;
import java.util.stream.Collectors;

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

  boolean matches(String methodName, String methodDescriptor) {
    return name.equals(methodName)
        && (kind == Kind.ANY_OVERLOAD || descriptor().equals(methodDescriptor));
  }

  String descriptor() {
    if (kind == Kind.FIELD || kind == Kind.SETTER) {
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
