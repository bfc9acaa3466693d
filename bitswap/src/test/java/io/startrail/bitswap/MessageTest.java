package io.startrail.bitswap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MessageTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Cid CID = Cid.ofRaw(new byte[] {7});
  private static final String CID_FIELD = "0a24" + HEX.formatHex(CID.toBytes());

  @Test
  void encodesAWantAsTheSpecLaysItOut() {
    Message message = Message.ofWants(List.of(Want.have(CID, 5)));
    assertThat(HEX.formatHex(message.encode())).isEqualTo("0a2e0a2c" + CID_FIELD + "100520012801");
  }

  @Test
  void privateItemsStayOpaqueAndKeepTheirBytes() {
    String want = "0a2b0a29" + CID_FIELD + "3201aa";
    String block = "1a0c0a04015512201201071a01aa";
    String presence = "2229" + CID_FIELD + "1a01aa";
    byte[] wire = HEX.parseHex(want + block + presence);

    Message message = Message.decode(wire);

    assertThat(message.wants()).isEmpty();
    assertThat(message.blocks()).isEmpty();
    assertThat(message.presences()).isEmpty();
    assertThat(message.isEmpty()).isFalse();
    assertThat(message.encode()).isEqualTo(wire);
  }

  @Test
  void anEmptyAuthFieldIsPublic() {
    assertThat(Message.decode(HEX.parseHex("0a2a0a28" + CID_FIELD + "3200")).wants()).hasSize(1);
  }

  @Test
  void aBlockIsIdentifiedByItsBytes() {
    assertThat(Block.of(CID, new byte[] {7}).identify()).isEqualTo(CID);
    assertThat(Block.of(CID, new byte[] {8}).identify()).isEqualTo(Cid.ofRaw(new byte[] {8}));
    assertThat(Block.of(CID, new byte[Block.MAX_BYTES]).identify()).isNotNull();
    assertThat(Block.of(CID, new byte[Block.MAX_BYTES + 1]).identify()).isNull();
  }

  @Test
  void refusesMessagesOverTheLimits() {
    Want want = Want.have(CID, 1);
    byte[] atLimit = Message.ofWants(Collections.nCopies(Message.MAX_ITEMS, want)).encode();
    byte[] over = Message.ofWants(Collections.nCopies(Message.MAX_ITEMS + 1, want)).encode();
    assertThat(Message.decode(atLimit).wants()).hasSize(Message.MAX_ITEMS);
    assertThatThrownBy(() -> Message.decode(over)).hasMessageContaining("more than 16384");
    assertThatThrownBy(() -> Message.decode(new byte[Message.MAX_BYTES + 1]))
        .hasMessageContaining("over the limit of 4194304");
  }

  @Property(seed = "3", tries = 300)
  void roundTrips(@ForAll long seed) {
    Message message = randomMessage(new Random(seed));
    assertThat(Message.decode(message.encode())).isEqualTo(message);
  }

  @Property(seed = "4", tries = 3000)
  void damagedBytesAreRefusedOrRoundTrip(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] wire = randomMessage(random).encode();
    for (int flips = 1 + random.nextInt(3); flips > 0 && wire.length > 0; flips--) {
      wire[random.nextInt(wire.length)] = (byte) random.nextInt();
    }
    assertThatCode(() -> MessageFuzzer.fuzzerTestOneInput(wire)).doesNotThrowAnyException();
  }

  private static Message randomMessage(Random random) {
    List<Want> wants = new ArrayList<>();
    List<Block> blocks = new ArrayList<>();
    List<Presence> presences = new ArrayList<>();
    for (int i = random.nextInt(6); i > 0; i--) {
      byte[] data = new byte[random.nextInt(200)];
      random.nextBytes(data);
      Cid cid = random.nextBoolean() ? Cid.ofRaw(data) : Cid.v0(HashFunction.SHA2_256.hash(data));
      Want.Type type = random.nextBoolean() ? Want.Type.BLOCK : Want.Type.HAVE;
      switch (random.nextInt(3)) {
        case 0 -> blocks.add(Block.of(cid, data));
        case 1 -> presences.add(new Presence(cid, random.nextBoolean()));
        default ->
            wants.add(
                new Want(cid, type, random.nextInt(), random.nextBoolean(), random.nextBoolean()));
      }
    }
    return new Message(wants, random.nextBoolean(), blocks, presences);
  }
}
