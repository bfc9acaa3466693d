package io.startrail.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FramingTest {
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
      byte[] wire = Framing.join(sent);
      Framing framing = Framing.prefixed(20_000);
      List<byte[]> read = new ArrayList<>();
      for (int at = 0; at < wire.length; ) {
        int end = Math.min(wire.length, at + 1 + random.nextInt(1 + round));
        ByteBuffer piece = ByteBuffer.wrap(wire, at, end - at);
        for (byte[] frame = framing.next(piece); frame != null; frame = framing.next(piece)) {
          read.add(frame);
        }
        at = end;
      }

      assertThat(read).containsExactlyElementsOf(sent);
    }
  }

  @Test
  void ofALongMessageOnlyTheStartIsKept() {
    byte[] wire = Framing.join(List.of(new byte[] {1, 2, 3, 4, 5}, new byte[] {6, 7}));

    Framing framing = Framing.frugal(5, 2);
    ByteBuffer in = ByteBuffer.wrap(wire);

    assertThat(framing.next(in.slice(0, 4))).isNull();
    assertThat(framing.heldBytes()).isEqualTo(2);
    assertThat(framing.next(in.position(4))).containsExactly(1, 2);
    assertThat(framing.lastWasCut()).isTrue();
    assertThat(framing.next(in)).containsExactly(6, 7);
    assertThat(framing.lastWasCut()).isFalse();
  }

  @Test
  void aLengthOverTheLimitOrWithoutEndIsRefusedBeforeAnyBody() {
    for (String length : List.of("65", "8001", "808080808080")) {
      assertThatThrownBy(
              () -> Framing.prefixed(100).next(ByteBuffer.wrap(HexFormat.of().parseHex(length))))
          .isInstanceOf(MalformedException.class);
    }
  }

  @Test
  void aLengthAloneTakesNextToNothingOfAHostsHeap() {
    Framing framing = Framing.frugal(1 << 20, 1 << 20);

    assertThat(framing.next(ByteBuffer.wrap(Framing.prefix(1 << 20)))).isNull();

    assertThat(framing.heldBytes()).isLessThanOrEqualTo(1024);
  }
}
