package io.startrail.cache.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class LoopTest {
  @Test
  void itsSilenceCountsFromItsLastTick() {
    Loop loop = new Loop(() -> 0, new ArrayList<Throwable>()::add);
    long beforeTick = System.nanoTime();
    loop.turn(() -> {}, () -> {});
    long afterTick = System.nanoTime();

    long atLeast = System.nanoTime() - afterTick;
    long silence = loop.sinceLastTick().toNanos();
    assertThat(silence).isBetween(atLeast, System.nanoTime() - beforeTick);
  }
}
