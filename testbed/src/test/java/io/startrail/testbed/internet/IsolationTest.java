package io.startrail.testbed.internet;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class IsolationTest {
  private static final String OURS = "lo UNKNOWN 00:00\nstartrail7@if2 UP 12:34\n";

  @Test
  void loopbackAndTestMachinesLeadNowhere() {
    assertThat(Isolation.wayOut(OURS, "")).isEmpty();
  }

  @Test
  void anyOtherInterfaceIsAWayOut() {
    assertThat(Isolation.wayOut(OURS + "eth0@if9 UP 56:78\n", "").orElseThrow())
        .endsWith("a way out: the interface eth0");
  }

  @Test
  void soIsADefaultRoute() {
    assertThat(Isolation.wayOut(OURS, "default dev startrail7 \n").orElseThrow())
        .endsWith("a way out: the route default dev startrail7");
  }
}
