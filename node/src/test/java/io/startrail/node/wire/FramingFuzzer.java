package io.startrail.node.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.startrail.bitswap.MalformedException;
import io.startrail.wire.Framing;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

public final class FramingFuzzer {
  private static final int LIMIT = 300;

  private FramingFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    assertThat(frames(input, 3)).isEqualTo(frames(input, Integer.MAX_VALUE));
  }

  static List<String> frames(byte[] input, int pieceBytes) {
    Framing framing = Framing.prefixed(LIMIT);
    List<String> frames = new ArrayList<>();
    ByteBuf all = Unpooled.wrappedBuffer(input);
    try {
      while (all.isReadable()) {
        ByteBuf piece = all.readSlice(Math.min(pieceBytes, all.readableBytes()));
        for (byte[] frame = NettyFrames.next(framing, piece);
            frame != null;
            frame = NettyFrames.next(framing, piece)) {
          frames.add(HexFormat.of().formatHex(frame));
        }
        assertThat(framing.heldBytes()).isLessThanOrEqualTo(LIMIT);
      }
    } catch (MalformedException refused) {
      frames.add("refused");
    }
    return frames;
  }
}
