package io.startrail.hooks.nabu.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SurplusTest {
  private static List<Integer> idle(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  @Test
  void theOldestOutsideTheRoutingTableGoFirstButNeverTheNewest() {
    assertThat(Dialler.surplus(idle(128), each -> false)).isEmpty();
    assertThat(Dialler.surplus(idle(131), each -> each % 2 == 0)).containsExactly(1, 3, 5);
    assertThat(Dialler.surplus(idle(131), each -> each < 98)).containsExactly(98, 0, 1);
  }
}
