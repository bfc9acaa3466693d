package io.startrail.hooks.weave;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One piece of advice on one method, and the slot that it reads. */
public record Weave(Member<?> method, Class<?> advice, @Nullable Slot<?> slot) {
  public static final Slot<Runnable> STOP = new Slot<>("startrail$stop", Runnable.class);

  /** Entering the method calls {@link Binding#announced}, which fills the other slots. */
  public static Weave announcing(Member<?> method) {
    return new Weave(method, Prologue.Announce.class, null);
  }

  /** Entering the method runs {@link #STOP}. */
  public static Weave stopping(Member<?> method) {
    return new Weave(method, Prologue.Stop.class, STOP);
  }

  /**
   * Entering the method gives its arguments to the slot's handler, and goes on with the objects
   * that it returns. Null skips a void method. What the handler throws reaches the caller.
   */
  public static Weave intercepting(
      Member<?> method, Slot<Function<Object[], Object @Nullable []>> slot) {
    return new Weave(method, Prologue.Intercept.class, slot);
  }

  /** Makes this advice do nothing in the given object of the woven class. */
  public void clear(Object woven) {
    if (slot != null) {
      slot.set(woven, null);
    }
  }
}
