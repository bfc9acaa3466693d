package io.startrail.hooks.weave;

import static net.bytebuddy.implementation.bytecode.assign.Assigner.Typing.DYNAMIC;

import java.util.function.Function;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/**
 * One hook: a method of the host, the Byte Buddy advice that is copied into it, and the slot
 * through which that advice calls the agent.
 *
 * <p>Advice runs as the host's own code, in a class loader that may not see the agent. So it may
 * name only JDK types, and takes the host's objects as {@code Object}.
 */
public record Weave(Member<?> method, Class<?> advice, @Nullable Slot<?> slot) {
  public static final Slot<Runnable> STOP = new Slot<>("startrail$stop", Runnable.class);

  /** Entering the method calls {@link Binding#announced}, which fills the other slots. */
  public static Weave announcing(Member<?> method) {
    return new Weave(method, Announce.class, null);
  }

  /** Entering the method runs the handler in {@link #STOP}. */
  public static Weave stopping(Member<?> method) {
    return new Weave(method, Stop.class, STOP);
  }

  /**
   * Entering the method gives its arguments to the slot's handler, and goes on with those that it
   * returns, which must fit the parameters. Null skips the method, which then gives its type's
   * default. What the handler throws reaches the caller, so our own bindings write advice of their
   * own instead.
   */
  public static Weave intercepting(
      Member<?> method, Slot<Function<Object[], Object @Nullable []>> slot) {
    return new Weave(method, Intercept.class, slot);
  }

  /** Makes this advice do nothing in the given object of the woven class. */
  public void clear(Object woven) {
    if (slot != null) {
      slot.set(woven, null);
    }
  }

  /** No slot is filled yet when a node starts, so this advice finds the agent by reflection. */
  static final class Announce {
    private Announce() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(
        @Advice.Origin Class<?> woven,
        @Advice.This(optional = true) @Nullable Object instance,
        @Advice.AllArguments Object[] arguments)
        throws ReflectiveOperationException {
      // The shade plugin relocates this name along with the class.
      Class.forName("io.startrail.hooks.weave.Bridge", true, ClassLoader.getSystemClassLoader())
          .getMethod("announce", Class.class, Object.class, Object[].class)
          .invoke(null, woven, instance, arguments);
    }
  }

  static final class Stop {
    private Stop() {}

    @Advice.OnMethodEnter(suppress = Throwable.class)
    static void enter(@FromSlot @Nullable Runnable handler) {
      if (handler != null) {
        handler.run();
      }
    }
  }

  static final class Intercept {
    private Intercept() {}

    @SuppressWarnings("UnusedVariable") // Assigning it sets the woven method's arguments.
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(
        @FromSlot @Nullable Function<Object[], Object @Nullable []> handler,
        @Advice.AllArguments(readOnly = false, typing = DYNAMIC) Object[] arguments) {
      Object[] replaced = handler == null ? arguments : handler.apply(arguments);
      if (replaced != null) {
        arguments = replaced;
      }
      return replaced == null;
    }
  }
}
