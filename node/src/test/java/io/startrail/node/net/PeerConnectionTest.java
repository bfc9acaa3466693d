package io.startrail.node.net;

import static io.startrail.node.net.EchoingConnection.ECHO;
import static io.startrail.node.net.EchoingConnection.opening;
import static io.startrail.node.transport.yamux.WiredYamux.data;
import static io.startrail.node.transport.yamux.WiredYamux.last;
import static io.startrail.node.transport.yamux.WiredYamux.ping;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.netty.buffer.ByteBufUtil;
import io.startrail.node.Mutants;
import io.startrail.node.transport.yamux.WiredYamux;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class PeerConnectionTest {
  private final EchoingConnection echoing = new EchoingConnection();
  private final WiredYamux wire = echoing.wire;

  @Test
  void aPingIsEchoedAndItsStreamIsClosedAfterThePeer() {
    byte[] token = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
    wire.receive(opening(1, Swarm.PING.id()));
    wire.receive(last(1, token));

    assertThat(wire.sentData()).endsWith(token);
    assertThat(wire.closedStreams()).containsExactly(1);
    assertThat(echoing.connection.streamCount()).isZero();
  }

  @Test
  void anUnknownProtocolIsRefusedAndAnOversizedMessageResets() {
    wire.receive(opening(1, "/unknown"));
    wire.receive(opening(3, ECHO.id()));
    assertThat(wire.resetStreams()).isEmpty();
    assertThat(new String(wire.sentData(), UTF_8)).contains("\3na\n");

    wire.receive(data(3, new byte[] {-1, -1, -1, 0x7f}));
    assertThat(wire.resetStreams()).containsExactly(3);
  }

  @Test
  void streamsPastTheLimitReplaceOlderOnes() {
    for (int i = 0; i < PeerConnection.MAX_STREAMS_EACH_WAY + 2; i++) {
      wire.receive(opening(2 * i + 1, ECHO.id()));
    }

    assertThat(wire.resetStreams()).containsExactly(1, 3);
  }

  @Test
  void unfinishedMessagesShareOneBudgetAndTheStalestGoes() {
    byte[] mostOfAMessage = Arrays.copyOf(new byte[] {-128, -128, -128, 2}, 4 << 20);
    for (int id = 1; id <= 17; id += 2) {
      wire.receive(opening(id, ECHO.id()));
      wire.receive(data(id, mostOfAMessage));
    }

    assertThat(wire.resetStreams()).containsExactly(1);
  }

  @Test
  void aPeerThatAsksAndNeverReadsLosesTheStream() {
    wire.receive(opening(1, Swarm.PING.id()));
    wire.receive(data(1, new byte[400_000]));

    assertThat(wire.resetStreams()).containsExactly(1);
  }

  @Test
  void aStreamIsResetOnceItsProtocolIsNoLongerServed() {
    wire.receive(opening(1, ECHO.id()));
    wire.receive(opening(3, Swarm.PING.id()));

    echoing.protocols.restrict(ECHO.id(), scope -> false);
    echoing.connection.resetUnusedStreams();

    assertThat(wire.resetStreams()).containsExactly(1);
  }

  @Test
  void afterASwitchToRawBytesTheRestOfTheSameFrameIsRaw() {
    ByteArrayOutputStream raw = new ByteArrayOutputStream();
    echoing.protocols.add(
        Protocol.prefixed("/raw", 1),
        (stream, hello) ->
            stream.switchToRawBytes(bytes -> raw.writeBytes(ByteBufUtil.getBytes(bytes))));

    wire.receive(opening(1, "/raw"));
    wire.receive(last(1, new byte[] {1, 7, -1, -1, -1}));

    assertThat(raw.toByteArray()).containsExactly(-1, -1, -1);
    assertThat(wire.resetStreams()).isEmpty();
    assertThat(wire.closedStreams()).isEmpty();
  }

  @Test
  void corruptSessionsFailOnlyAsMalformed() {
    Mutants.feed(
        ConnectionFuzzer::fuzzerTestOneInput,
        2000,
        concatenate(
            opening(1, ECHO.id()), last(1, new byte[] {2, 7, 7}), opening(3, "/unknown"), ping(5)));
  }
}
