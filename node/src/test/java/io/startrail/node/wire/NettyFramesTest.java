package io.startrail.node.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.startrail.node.Mutants;
import io.startrail.wire.Framing;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class NettyFramesTest {
  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }

  @Test
  void framesDoNotDependOnHowTheInputIsSplit() {
    byte[] valid = hex("02aabb" + "00" + "8001" + "cc".repeat(128) + "01dd");
    assertThat(FramingFuzzer.frames(valid, 1)).containsExactly("aabb", "", "cc".repeat(128), "dd");
    Mutants.feed(FramingFuzzer::fuzzerTestOneInput, 2000, valid);
  }

  @Test
  void aFrameIsRefusedByItsPrefixAndAnAnnouncementReservesLittle() {
    assertThat(FramingFuzzer.frames(hex("ad02"), 1)).containsExactly("refused");
    assertThat(FramingFuzzer.frames(hex("8080808080"), 1)).containsExactly("refused");
    Framing framing = Framing.prefixed(4 << 20);
    assertThat(NettyFrames.next(framing, Unpooled.wrappedBuffer(hex("80808002")))).isNull();
    assertThat(framing.heldBytes()).isBetween(1, 300 << 10);
  }
}
