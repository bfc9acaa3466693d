package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.wire.FieldWriter;
import io.startrail.wire.Fields;
import java.util.List;
import org.junit.jupiter.api.Test;

class IdentifyMessageTest {
  private static final Multiaddr HERE = Multiaddr.parse("/ip4/192.0.2.1/tcp/1");
  private static final Multiaddr THERE = Multiaddr.parse("/ip4/192.0.2.2/tcp/2");

  @Test
  void eachPartHasTheFieldNumberThatLibp2pGivesIt() {
    Fields fields =
        Fields.parse(
            IdentifyMessage.of(new byte[] {7}, "agent", THERE)
                .withListenAddresses(List.of(HERE))
                .withProtocols(List.of("/a", "/b"))
                .encode());

    assertThat(fields.bytes(1)).containsExactly(7);
    assertThat(fields.repeated(2)).containsExactly(HERE.toBytes());
    assertThat(fields.texts(3)).containsExactly("/a", "/b");
    assertThat(fields.bytes(4)).isEqualTo(THERE.toBytes());
    assertThat(fields.texts(6)).containsExactly("agent");
  }

  @Test
  void anEditReplacesItsFieldAndKeepsUnknownOnes() {
    byte[] original =
        new FieldWriter().bytes(2, HERE.toBytes()).text(3, "/a").text(8, "signed").toBytes();

    IdentifyMessage edited = IdentifyMessage.decode(original).withListenAddresses(List.of(THERE));

    assertThat(edited.listenAddresses()).containsExactly(THERE.toBytes());
    assertThat(edited.protocols()).containsExactly("/a");
    assertThat(Fields.parse(edited.encode()).texts(8)).containsExactly("signed");
  }

  @Test
  void whatIsLeftOutOrUnreadableIsEmpty() {
    IdentifyMessage message = IdentifyMessage.decode(new FieldWriter().text(4, "?").toBytes());

    assertThat(message.agent()).isEmpty();
    assertThat(message.observedAddress()).isNull();
  }
}
