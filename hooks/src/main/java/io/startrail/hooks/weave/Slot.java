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
    for (Class<?> owner = woven.getClass(); owner != null; owner = owner.getSuperclass()) {
      try {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        field.set(woven, handler);
        return;
      } catch (NoSuchFieldException e) {
        // An application's subclass: the field is further up.
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
    throw new IllegalStateException(woven.getClass().getName() + " was not woven");
  }
}
