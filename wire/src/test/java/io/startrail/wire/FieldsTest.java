package io.startrail.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldsTest {
  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }

  @Test
  void fieldsAreWrittenInOrderWithTheirZeros() {
    FieldWriter nested = new FieldWriter().varint(1, 150);

    assertThat(new FieldWriter().message(3, nested).varint(1, 0).text(2, "").toBytes())
        .isEqualTo(hex("1a03089601" + "0800" + "1200"));
  }

  @Test
  void fieldsRoundTripAndAreBounded() {
    Fields fields =
        Fields.parse(
            new FieldWriter().varint(1, 300).text(20, "a").bytes(20, new byte[999]).toBytes());

    assertThat(fields.varint(1)).isEqualTo(300);
    assertThat(fields.repeated(20)).containsExactly(hex("61"), new byte[999]);
    assertThat(fields.bytes(20)).hasSize(999);
    assertThat(fields.bytes(1)).isEmpty();
    assertThatThrownBy(() -> Fields.parse(hex("0800".repeat(8193))))
        .hasMessageContaining("more than 8192 fields");
  }

  @Test
  void aNestedMessageIsReadInPlaceAndFixedWidthFieldsAreSkipped() {
    byte[] wire = hex("0d01020304" + "1205" + "0a03" + "019601" + "1807");
    FieldReader in = new FieldReader(wire);

    assertThat(in.next() && !in.isVarint(1) && !in.isBytes(1)).isTrue();
    assertThat(in.next() && in.isBytes(2)).isTrue();
    FieldReader nested = in.message();
    assertThat(nested.next() && nested.isBytes(1)).isTrue();
    assertThat(nested.view()).isEqualTo(ByteBuffer.wrap(hex("019601")));
    assertThat(nested.view().array()).isSameAs(wire);
    List<Long> packed = new ArrayList<>();
    nested.forEachPacked(packed::add);
    assertThat(packed).containsExactly(1L, 150L);
    assertThat(nested.next()).isFalse();
    assertThat(in.next() && in.isVarint(3)).isTrue();
    assertThat(in.varint()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"08", "0a05aa", "0affffffff0f", "0affffffff07", "0b0c", "0c", "00", "0f"})
  void brokenFieldsAndGroupsAreRefused(String wire) {
    assertThatThrownBy(() -> Fields.parse(hex(wire)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("not valid protobuf");
  }

  @Property(seed = "1", tries = 2000)
  void damageFailsOnlyAsMalformed(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] wire = new FieldWriter().varint(1, 1L << 40).text(2, "a").text(2, "bcd").toBytes();
    for (int flips = 1 + random.nextInt(3); flips > 0; flips--) {
      wire[random.nextInt(wire.length)] = (byte) random.nextInt();
    }
    FieldsFuzzer.fuzzerTestOneInput(wire);
  }
}
