package io.startrail.hooks.weave;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * A field added to a woven class, through which advice reaches the agent. Its type is a JDK
 * interface, because the host's class loader may see nothing of ours. Advice does nothing while it
 * is null, and as the host's own object holds it, a node's state goes when the node does.
 */
public record Slot<T>(String name, Class<?> type) {
  public void set(Object woven, @Nullable T handler) {
    try {
      fieldOf(woven).set(woven, handler);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  public boolean isSet(Object woven) {
    try {
      return fieldOf(woven).get(woven) != null;
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private Field fieldOf(Object woven) {
    for (Class<?> owner = woven.getClass(); owner != null; owner = owner.getSuperclass()) {
      try {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return field;
      } catch (NoSuchFieldException e) {
        // An application's subclass: the field is further up.
      }
    }
    throw new IllegalStateException(woven.getClass().getName() + " was not woven");
  }
}
