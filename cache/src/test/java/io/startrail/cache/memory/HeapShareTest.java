package io.startrail.cache.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class HeapShareTest {
  private static final long MIB = 1 << 20;
  private static final Settings AUTO = Settings.DEFAULTS;

  private final AtomicInteger caches = new AtomicInteger();

  @Test
  void theSharesAddUpToTheBudget() {
    MemoryBudget budget = new MemoryBudget(100 * MIB);

    assertThat(Arrays.stream(Share.values()).mapToLong(budget::bytes).sum()).isEqualTo(100 * MIB);
    assertThat(budget.entries(Share.GATEWAY, MIB, 3)).isEqualTo(3);
    assertThat(budget.entries(Share.GATEWAY, 100 * MIB, 3)).isOne();
  }

  @Test
  void nodesShareAQuarterOfTheHeapEqually() {
    HeapShare first = new HeapShare(256 * MIB, caches);
    HeapShare second = new HeapShare(256 * MIB, caches);

    assertThat(first.join(AUTO)).isNull();
    assertThat(first.budget(AUTO)).isEqualTo(64 * MIB);
    assertThat(second.join(AUTO)).isNull();
    assertThat(first.applyTo(AUTO, 2 * MIB).get(Options.MEMORY)).isEqualTo(30 * MIB);
    second.leave();
    second.leave();
    assertThat(first.budget(AUTO)).isEqualTo(64 * MIB);
  }

  @Test
  void anExplicitLimitHoldsUpToHalfTheHeap() {
    HeapShare node = new HeapShare(256 * MIB, caches);

    assertThat(node.budget(AUTO.with(Options.MEMORY, "10MiB"))).isEqualTo(10 * MIB);
    assertThat(node.budget(AUTO.with(Options.MEMORY, "1GiB"))).isEqualTo(128 * MIB);
  }

  @Test
  void aHeapThatIsTooSmallIsRefused() {
    assertThat(new HeapShare(24 * MIB, caches).join(AUTO)).contains("24 MiB", "-Xmx64m");
    for (int i = 0; i < 4; i++) {
      assertThat(new HeapShare(64 * MIB, caches).join(AUTO)).isNull();
    }
    assertThat(new HeapShare(64 * MIB, caches).join(AUTO)).contains("one more cache");
    assertThat(caches).hasValue(4);
  }
}
