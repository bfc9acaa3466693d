package io.startrail.hooks.nabu.bitswap;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MessageSplitterTest {
  private static Cid cid(int number) {
    return Cid.ofRaw(ByteBuffer.allocate(4).putInt(number).array());
  }

  private static List<Want> wantBlocks(int count) {
    return IntStream.range(0, count).mapToObj(i -> Want.block(cid(i), 1)).toList();
  }

  @Test
  void piecesHoldEverythingInOrderAndNeverMoreThanTenWantBlocks() {
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      List<Want> wants =
          IntStream.range(0, random.nextInt(60))
              .mapToObj(
                  i ->
                      new Want(
                          cid(i),
                          random.nextBoolean() ? Want.Type.BLOCK : Want.Type.HAVE,
                          i,
                          true,
                          random.nextBoolean()))
              .toList();
      List<Block> blocks = List.of(Block.of(cid(0), new byte[4])).subList(0, random.nextInt(2));
      List<Presence> presences = List.of(new Presence(cid(1), true)).subList(0, random.nextInt(2));
      boolean full = random.nextBoolean();

      List<Message> pieces = MessageSplitter.split(new Message(wants, full, blocks, presences));

      assertThat(pieces.stream().flatMap(piece -> piece.wants().stream())).isEqualTo(wants);
      assertThat(pieces.stream().flatMap(piece -> piece.blocks().stream())).isEqualTo(blocks);
      assertThat(pieces.stream().flatMap(piece -> piece.presences().stream())).isEqualTo(presences);
      assertThat(pieces.stream().filter(Message::full)).isEqualTo(pieces.subList(0, full ? 1 : 0));
      assertThat(pieces).noneMatch(Message::isEmpty);
      for (Message piece : pieces) {
        assertThat(piece.wants().stream().filter(want -> want.type() == Want.Type.BLOCK))
            .hasSizeLessThanOrEqualTo(10);
      }
    }
  }

  @Test
  void tenWantBlocksStayWholeAndElevenDoNot() {
    Message ten = Message.ofWants(wantBlocks(10));
    assertThat(MessageSplitter.split(ten)).containsExactly(ten);
    assertThat(MessageSplitter.split(Message.ofWants(wantBlocks(11))))
        .containsExactly(ten, Message.ofWants(wantBlocks(11).subList(10, 11)));
  }

  @Test
  void privateWantsKeepTheirBytesAndDoNotShareAPieceWithPublicOnes() {
    // A wantlist of one entry: the CID, and the auth field.
    byte[] secret =
        HexFormat.of()
            .parseHex("0a2b0a290a24" + HexFormat.of().formatHex(cid(0).toBytes()) + "320107");
    Message mixed =
        new Message(wantBlocks(10), false, List.of(), List.of(), Message.decode(secret).opaque());

    assertThat(MessageSplitter.split(mixed).stream().map(Message::encode))
        .containsExactly(Message.ofWants(wantBlocks(10)).encode(), secret);
  }
}
