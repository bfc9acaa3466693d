package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProseTest {
  @Test
  void aDurationIsExactAndInALargeUnit() {
    assertThat(Stream.of(30, 90, 3600, 5400, 28_800).map(Duration::ofSeconds).map(Prose::duration))
        .containsExactly("30 s", "90 s", "60 minutes", "90 minutes", "8 hours");
  }
}
