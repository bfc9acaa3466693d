package io.startrail.testbed.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import java.util.List;
import org.junit.jupiter.api.Test;

class BitswapBenchmarkTest {
  @Test
  void bothSidesDoTheSameJob() {
    BitswapBenchmark ours = prepared("handWritten");
    BitswapBenchmark baseline = prepared("generated");

    assertThat(baseline.readWants()).isEqualTo(ours.readWants());
    assertThat(baseline.readBlock()).isEqualTo(ours.readBlock());
    assertThat(baseline.writeWants()).isEqualTo(ours.writeWants());
    assertThat(baseline.writeBlock()).isEqualTo(ours.writeBlock());
    assertThat(List.of(baseline.readFlood(), ours.readFlood())).containsOnly(true);
  }

  @Test
  void everyKindOfItemHasTheBytesThatGeneratedCodeGivesIt() {
    byte[] data = {1, 2, 3};
    Cid cid = Cid.ofRaw(data);
    Message message =
        new Message(
            List.of(Want.block(cid, -1), Want.have(cid, 300), Want.cancel(cid)),
            true,
            List.of(Block.of(cid, data)),
            List.of(new Presence(cid, true), new Presence(cid, false)));

    assertThat(message.encode()).isEqualTo(GeneratedCodec.encode(message));
    assertThat(GeneratedCodec.decode(message.encode())).isEqualTo(message);
  }

  private static BitswapBenchmark prepared(String codec) {
    BitswapBenchmark benchmark = new BitswapBenchmark();
    benchmark.codec = codec;
    benchmark.setUp();
    return benchmark;
  }
}
