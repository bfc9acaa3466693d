package io.startrail.hooks.weave;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Calls the members of a {@link Surface} on one class loader's copy of the host. The receiver,
 * where there is one, is the first argument. What the host throws passes through, wrapped if it is
 * checked.
 */
@SuppressWarnings("unchecked") // A member's declaration vouches for the type of its result.
public final class HostApi {
  /** One member's method handle, which is looked up at its first call. */
  private static final class Linkage {
    volatile @Nullable MethodHandle handle;
  }

  private final IdentityHashMap<Member<?>, Linkage> linkages = new IdentityHashMap<>();
  private final Map<String, Class<?>> classes = new HashMap<>();
  private final ClassLoader loader;

  HostApi(Surface surface, ClassLoader loader) throws ClassNotFoundException {
    this.loader = loader;
    for (Surface.HostClass type : surface.types()) {
      try {
        classes.put(type.name(), Class.forName(type.name(), false, loader));
        type.members().forEach(member -> linkages.put(member, new Linkage()));
      } catch (ClassNotFoundException e) {
        if (!type.optional()) {
          throw e;
        }
      }
    }
  }

  private static MethodHandle find(
      MethodHandles.Lookup lookup, Member<?> member, ClassLoader loader)
      throws ReflectiveOperationException {
    Class<?> owner = lookup.lookupClass();
    String descriptor = member.descriptor();
    MethodType type =
        MethodType.fromMethodDescriptorString(
            descriptor.startsWith("(") ? descriptor : "()" + descriptor, loader);
    return switch (member.kind()) {
      case FIELD -> lookup.findGetter(owner, member.name(), type.returnType());
      case SETTER -> lookup.findSetter(owner, member.name(), type.returnType());
      case CONSTRUCTOR -> lookup.findConstructor(owner, type);
      case STATIC_METHOD -> lookup.findStatic(owner, member.name(), type);
      case METHOD, ANY_OVERLOAD -> lookup.findVirtual(owner, member.name(), type);
    };
  }

  public Class<?> classOf(Surface.HostClass type) {
    return classNamed(type.name());
  }

  private Class<?> classNamed(String name) {
    Class<?> found = classes.get(name);
    if (found == null) {
      throw new IllegalStateException("this host has no " + name);
    }
    return found;
  }

  public boolean isInstance(Surface.HostClass type, @Nullable Object value) {
    Class<?> found = classes.get(type.name());
    return found != null && found.isInstance(value);
  }

  /** An instance of a host's interface, of which the host will call this method and no other. */
  public Object implement(Member<?> method, Function<Object[], @Nullable Object> body) {
    return proxy(classNamed(method.owner()), Map.of(method, body), HostApi::leftOut);
  }

  /** Of the interface's other methods, default ones run and void ones do nothing. */
  public Object implement(
      Surface.HostClass type, Map<Member<?>, Function<Object[], @Nullable Object>> bodies) {
    return proxy(classOf(type), bodies, HostApi::leftOut);
  }

  /** A stand-in for the target, which gets the calls of all other methods. */
  public Object intercept(
      Surface.HostClass type,
      Object target,
      Map<Member<?>, Function<Object[], @Nullable Object>> bodies) {
    return proxy(
        classOf(type),
        bodies,
        (proxy, called, arguments) -> {
          try {
            return called.invoke(target, arguments);
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          }
        });
  }

  private static Object proxy(
      Class<?> type,
      Map<Member<?>, Function<Object[], @Nullable Object>> bodies,
      InvocationHandler others) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, called, arguments) -> {
          for (Map.Entry<Member<?>, Function<Object[], @Nullable Object>> body :
              bodies.entrySet()) {
            if (body.getKey().name().equals(called.getName())) {
              return body.getValue().apply(arguments);
            }
          }
          return switch (called.getName()) {
            case "equals" -> proxy == arguments[0];
            case "hashCode" -> System.identityHashCode(proxy);
            case "toString" -> "Startrail's " + type.getSimpleName();
            default -> others.invoke(proxy, called, arguments);
          };
        });
  }

  private static @Nullable Object leftOut(Object proxy, Method called, Object[] arguments)
      throws Throwable {
    if (called.isDefault()) {
      return InvocationHandler.invokeDefault(proxy, called, arguments);
    }
    if (called.getReturnType() != void.class) {
      throw new UnsupportedOperationException(called.getName());
    }
    return null;
  }

  public <T> T call(Member<T> member, Object a) {
    try {
      return (T) (Object) handle(member).invokeExact(a);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  public <T> T call(Member<T> member, Object a, Object b) {
    try {
      return (T) (Object) handle(member).invokeExact(a, b);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  public <T> T call(Member<T> member, Object a, Object b, Object c) {
    try {
      return (T) (Object) handle(member).invokeExact(a, b, c);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  public <T> T call(Member<T> member, Object a, Object b, Object c, @Nullable Object d) {
    try {
      return (T) (Object) handle(member).invokeExact(a, b, c, d);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private MethodHandle handle(Member<?> member) throws ReflectiveOperationException {
    Linkage linkage = linkages.get(member);
    if (linkage == null) {
      throw new IllegalStateException("this host has no " + member);
    }
    MethodHandle handle = linkage.handle;
    if (handle == null) {
      Class<?> owner = classNamed(member.owner());
      MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(owner, MethodHandles.lookup());
      MethodHandle found = find(lookup, member, loader).asFixedArity();
      handle = found.asType(found.type().generic());
      linkage.handle = handle;
    }
    return handle;
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException runtime ? runtime : new CompletionException(thrown);
  }
}
