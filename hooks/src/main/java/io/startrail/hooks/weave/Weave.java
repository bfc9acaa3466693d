package io.startrail.hooks.weave;

import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/** One piece of advice on one method, and the slot that it reads. */
public record Weave(Member<?> method, Class<?> advice, @Nullable Slot<?> slot) {
  private static final String STOP_FIELD = "startrail$stop";
  public static final Slot<Runnable> STOP = new Slot<>(STOP_FIELD, Runnable.class);

  /** Entering the method calls {@link Binding#announced}, which fills the other slots. */
  public static Weave announcing(Member<?> method) {
    return new Weave(method, Announce.class, null);
  }

  /** Entering the method runs {@link #STOP}. */
  public static Weave stopping(Member<?> method) {
    return new Weave(method, Stop.class, STOP);
  }

  /** Makes this advice do nothing in the given object of the woven class. */
  public void clear(Object woven) {
    if (slot != null) {
      slot.set(woven, null);
    }
  }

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
    static void enter(@Advice.FieldValue(STOP_FIELD) @Nullable Runnable stop) {
      if (stop != null) {
        stop.run();
      }
    }
  }
}
