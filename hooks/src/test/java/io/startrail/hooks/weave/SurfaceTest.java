package io.startrail.hooks.weave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class SurfaceTest {
  private static final String NAME = Sample.class.getName();
  private static final ClassLoader LOADER = SurfaceTest.class.getClassLoader();

  private final Surface surface = new Surface();
  private final Surface.HostClass sample = surface.type(NAME);

  static final class Sample {
    private long total;

    Sample(long total) {
      this.total = total;
    }

    static int count(String... words) {
      return words.length;
    }

    long add(byte[] bytes) throws IOException {
      if (bytes.length == 0) {
        throw new IOException("empty");
      }
      return total + bytes.length;
    }
  }

  @Test
  void whatPassesTheCheckCanBeCalled() throws Exception {
    Member<Object> create = sample.constructor("long");
    Member<Long> add = sample.method("long", "add", "byte[]");
    Member<Integer> count = sample.staticMethod("int", "count", "java.lang.String[]");
    Member<Long> total = sample.field("long", "total");
    Member<Void> setTotal = sample.setter("long", "total");
    sample.anyOverload("add");
    surface.optionalType("no.such.Class").method("void", "run");
    assertThat(surface.missingFrom(LOADER)).isEmpty();

    HostApi api = new HostApi(surface, LOADER);
    Object instance = api.call(create, 5L);
    assertThat(api.call(add, instance, new byte[2])).isEqualTo(7L);
    api.call(setTotal, instance, 9L);
    assertThat(api.call(total, instance)).isEqualTo(9L);
    assertThat(api.call(count, new String[3])).isEqualTo(3);
    assertThatThrownBy(() -> api.call(add, instance, new byte[0])).hasRootCauseMessage("empty");
  }

  @Test
  void namesEachDifferenceInNameTypeOrKind() throws Exception {
    sample.method("int", "add", "byte[]");
    sample.method("long", "add", "java.lang.String");
    sample.method("int", "count", "java.lang.String[]");
    sample.field("int", "total");
    sample.anyOverload("start");
    surface.type("no.such.Class").method("void", "run");
    surface.optionalType(NAME).constructor();

    assertThat(surface.missingFrom(LOADER))
        .containsExactly(
            NAME + ".add(byte[])",
            NAME + ".add(String)",
            NAME + ".count(String[])",
            NAME + ".total",
            NAME + ".start",
            "no.such.Class",
            NAME + ".<init>()");
  }
}
