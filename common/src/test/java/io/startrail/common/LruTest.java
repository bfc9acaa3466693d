package io.startrail.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class LruTest {
  @Test
  void theEntryThatWasReadOutlivesANewerOne() {
    Map<String, Integer> map = new Lru<>(2);
    map.put("a", 1);
    map.put("b", 2);
    assertThat(map.get("a")).isEqualTo(1);

    map.put("c", 3);

    assertThat(map.keySet()).containsExactly("a", "c");
  }
}
