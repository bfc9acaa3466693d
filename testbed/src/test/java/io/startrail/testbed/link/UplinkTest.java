package io.startrail.testbed.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UplinkTest {
  /** One byte a nanosecond. */
  private final Uplink<String> uplink = new Uplink<>(1e9, 0);

  @Test
  void aSmallReplyDoesNotWaitBehindAnotherPeersMegabytes() {
    uplink.newFlow().offer("large", 5_000_000, 0);
    uplink.newFlow().offer("small", 100, 1_000);

    assertThat(drain()).containsExactly(sent("small", 1_200), sent("large", 5_000_100));
  }

  @Test
  void oneFlowKeepsItsOrder() {
    Uplink<String>.Flow flow = uplink.newFlow();
    flow.offer("large", 1_000, 0);
    flow.offer("small", 1, 0);

    assertThat(drain()).containsExactly(sent("large", 1_000), sent("small", 1_001));
  }

  @Test
  void idleTimeIsNotSavedUp() {
    uplink.newFlow().offer("late", 500, 1_000_000);

    assertThat(uplink.poll(1_000_499)).isNull();
    assertThat(drain()).containsExactly(sent("late", 1_000_500));
  }

  @Test
  void anAbandonedFlowGivesUpItsShare() {
    Uplink<String>.Flow leaving = uplink.newFlow();
    leaving.offer("lost", 1_000, 0);
    uplink.newFlow().offer("kept", 1_000, 0);
    leaving.abandon(400);

    assertThat(drain()).containsExactly(sent("kept", 1_200));
  }

  @Test
  void aBusyLineCarriesExactlyItsRate() {
    Random random = new Random(1);
    List<Uplink<String>.Flow> flows = Stream.generate(uplink::newFlow).limit(7).toList();
    long bytes = 0;
    for (int packet = 0; packet < 1_000; packet++) {
      int size = 100 + random.nextInt(60_000);
      flows.get(random.nextInt(flows.size())).offer("", size, packet * 100L);
      bytes += size;
    }

    List<Uplink.Sent<String>> all = drain();
    assertThat(all).hasSize(1_000);
    assertThat(all.get(999).nanos()).isCloseTo(bytes, within(1_000L));
  }

  private List<Uplink.Sent<String>> drain() {
    List<Uplink.Sent<String>> all = new ArrayList<>();
    while (uplink.nextNanos() != Uplink.IDLE) {
      all.add(uplink.poll(uplink.nextNanos()));
    }
    return all;
  }

  private static Uplink.Sent<String> sent(String packet, long nanos) {
    return new Uplink.Sent<>(packet, nanos);
  }
}
