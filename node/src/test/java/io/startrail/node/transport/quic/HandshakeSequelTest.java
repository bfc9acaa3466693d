package io.startrail.node.transport.quic;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.startrail.node.Mutants;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HandshakeSequelTest {
  private static final String IDS = "08" + "0102030405060708" + "02" + "aaaa";
  private static final String INITIAL = "c000000001" + IDS + "01ee" + "03" + "ffffff";
  private static final String HANDSHAKE = "e000000001" + IDS + "4002" + "ffff";
  private static final String APPLICATION = "5b" + "0102030405060708" + "dddd";

  private static String sequelOf(String datagram) {
    ByteBuf sequel = HandshakeSequel.of(Unpooled.wrappedBuffer(HexFormat.of().parseHex(datagram)));
    return sequel == null ? null : ByteBufUtil.hexDump(sequel);
  }

  @Test
  void isTheApplicationPacketBehindAHandshakePacket() {
    assertThat(sequelOf(INITIAL + HANDSHAKE + APPLICATION)).isEqualTo(APPLICATION);
  }

  @Test
  void corruptDatagramsAreLeftAsTheyCame() {
    Mutants.feed(
        HandshakeSequelFuzzer::fuzzerTestOneInput,
        3000,
        HexFormat.of().parseHex(INITIAL + HANDSHAKE + APPLICATION),
        HexFormat.of().parseHex(HANDSHAKE));
  }

  @ParameterizedTest
  @ValueSource(strings = {HANDSHAKE, HANDSHAKE + "0000"})
  void isOtherwiseABareHeader(String datagram) {
    assertThat(sequelOf(datagram)).isEqualTo("400102030405060708");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        APPLICATION,
        INITIAL + APPLICATION,
        "e000000002" + IDS + "01ff",
        "e000000001" + IDS + "ffffffffffffffff"
      })
  void isNothingWithoutAWholeHandshakePacket(String datagram) {
    assertThat(sequelOf(datagram)).isNull();
  }
}
