package io.startrail.hooks.nabu.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FramesTest {
  @Test
  void messagesComeOutWholeHoweverTheStreamIsCut() {
    Random random = new Random(1);
    for (int round = 0; round < 200; round++) {
      List<byte[]> sent = new ArrayList<>();
      for (int size : new int[] {random.nextInt(300), 0, 127, 128, random.nextInt(20_001), 0}) {
        byte[] message = new byte[size];
        random.nextBytes(message);
        sent.add(message);
      }
      byte[] wire = Frames.join(sent);
      Frames frames = new Frames(20_000, 20_000);
      List<byte[]> read = new ArrayList<>();
      for (int at = 0; at < wire.length; ) {
        int end = Math.min(wire.length, at + 1 + random.nextInt(1 + round));
        frames.add(Arrays.copyOfRange(wire, at, end)).forEach(frame -> read.add(frame.bytes()));
        at = end;
      }

      assertThat(read).containsExactlyElementsOf(sent);
    }
  }

  @Test
  void ofALongMessageOnlyTheStartIsKept() {
    byte[] wire = Frames.join(List.of(new byte[] {1, 2, 3, 4, 5}, new byte[] {6, 7}));

    List<Frames.Frame> read = new Frames(5, 2).add(wire);

    assertThat(read).map(Frames.Frame::bytes).containsExactly(new byte[] {1, 2}, new byte[] {6, 7});
    assertThat(read).map(Frames.Frame::whole).containsExactly(false, true);
  }

  @Test
  void aLengthOverTheLimitOrWithoutEndIsRefusedBeforeAnyBody() {
    for (String length : List.of("65", "8001", "808080808080")) {
      assertThatThrownBy(() -> new Frames(100, 100).add(HexFormat.of().parseHex(length)))
          .isInstanceOf(MalformedException.class);
    }
  }
}
