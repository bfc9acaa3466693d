package io.startrail.cache.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiskSendsTest extends SwarmCase {
  private final Content other =
      new Content(Cid.RAW, HashFunction.BLAKE3, Content.raw(2, 9_000).data);

  @BeforeEach
  void holdOnlyOnDisk() {
    fillWith(List.of(block, other));
    cache.lendsBuffers = true;
    cache.restart();
  }

  private void askForBoth() {
    first.messages.clear();
    first.tell(Want.block(block.cid, 2), Want.block(other.cid, 1));
    network.run(1);
  }

  @Test
  void blocksGoThroughTheHostsBufferEachTime() {
    for (int time = 1; time <= 2; time++) {
      askForBoth();
      assertThat(first.received()).containsExactlyInAnyOrder(block.cid, other.cid);
      assertThat(cache.sentFromBuffers).isEqualTo(time);
      assertThat(cache.stats.get(Event.SERVED_BYTES)).isEqualTo(time * 19_000L);
    }
  }

  @ParameterizedTest(name = "served before: {0}, {1} bytes longer")
  @CsvSource({"false, 0", "true, 0", "true, -1", "true, 1"})
  void aDamagedBlockIsDroppedAndTheRestOfItsMessageSent(boolean servedBefore, int longer)
      throws IOException {
    if (servedBefore) {
      askForBoth();
    }
    byte[] damaged = Arrays.copyOf(block.data, block.data.length + longer);
    if (longer == 0) {
      damaged[5_000] ^= 1;
    }
    Files.write(cache.fileOf(block), damaged);
    origin.held.clear();
    askForBoth();

    assertThat(first.received()).containsExactly(other.cid);
    assertThat(first.presences()).contains(new Presence(block.cid, false));
    assertThat(cache.stats.get(Event.EVICTED_CORRUPT)).isOne();
  }

  @Test
  void aBlockWhoseSendFailedIsSentAgain() {
    first.reads = false;
    first.want(block);
    network.run(0.5);
    assertThat(first.received()).isEmpty();
    first.reads = true;
    cache.stalledSends.get(0).completeExceptionally(new IOException("the stream was reset"));
    network.run(2);

    assertThat(first.received()).containsExactly(block.cid);
    assertThat(cache.sentFromBuffers).isEqualTo(2);
  }
}
