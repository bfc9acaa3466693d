package io.startrail.hooks.nabu.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LanRecordsTest {
  private final AtomicLong now = new AtomicLong();
  private final LanRecords records = new LanRecords(() -> 30_000, now::get);

  private static Multihash key(int number) {
    return HashFunction.SHA2_256.hash(ByteBuffer.allocate(4).putInt(number).array());
  }

  private static Provider peer(int number) {
    return new Provider(new PeerId(key(number)), List.of());
  }

  @Test
  void theOldestRecordsMakeWay() {
    IntStream.range(0, 1000).forEach(i -> records.add(key(i), peer(0)));
    assertThat(IntStream.range(0, 1000).filter(i -> !records.providersOf(key(i)).isEmpty()))
        .isEqualTo(IntStream.range(900, 1000).boxed().toList());

    IntStream.range(0, 50).forEach(i -> records.add(key(0), peer(i / 2)));
    assertThat(records.providersOf(key(0)))
        .isEqualTo(IntStream.range(5, 25).mapToObj(LanRecordsTest::peer).toList());
  }

  @Test
  void aRecordLastsTwoDaysFromItsLastRenewal() {
    records.add(key(0), peer(1));
    records.add(key(0), peer(2));
    now.set(TimeUnit.HOURS.toNanos(22));
    records.add(key(0), peer(1));
    now.set(TimeUnit.HOURS.toNanos(48));

    assertThat(records.providersOf(key(0))).containsExactly(peer(1));
  }
}
