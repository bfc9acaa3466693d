package io.startrail.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.port.Tap;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SwitchableTapTest {
  /** Tap's methods have defaults, so the compiler would not notice a forgotten one. */
  @Test
  void forwardsEveryMethod() throws Exception {
    List<Method> called = new ArrayList<>();
    SwitchableTap tap = new SwitchableTap();
    tap.switchTo(
        (Tap)
            Proxy.newProxyInstance(
                Tap.class.getClassLoader(),
                new Class<?>[] {Tap.class},
                (proxy, method, args) -> {
                  called.add(method);
                  return method.invoke(Tap.NONE, args);
                }));
    for (Method method : Tap.class.getMethods()) {
      method.invoke(tap, new Object[method.getParameterCount()]);
    }
    assertThat(called).containsExactlyInAnyOrder(Tap.class.getMethods());
  }
}
