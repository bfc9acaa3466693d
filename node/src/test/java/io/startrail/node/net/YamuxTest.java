package io.startrail.node.net;

import static io.startrail.node.net.WiredConnection.ECHO;
import static io.startrail.node.net.WiredConnection.data;
import static io.startrail.node.net.WiredConnection.frame;
import static io.startrail.node.net.WiredConnection.opening;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bouncycastle.util.Arrays.concatenate;

import io.startrail.node.Mutants;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class YamuxTest {
  private static final byte[] NONE = {};

  private final WiredConnection wired = new WiredConnection();

  private Stream open() throws IOException {
    return wired.connection.open(new Protocol.Service(ECHO, (stream, frame) -> {}));
  }

  private List<Integer> resets() {
    return wired.sent().stream().filter(sent -> sent.has(Yamux.RST)).map(Yamux::streamId).toList();
  }

  @Test
  void aSendWaitsForThePeersWindowAndOtherStreamsDoNot() throws IOException {
    Stream bulk = open();
    CompletableFuture<Void> large = bulk.send(new byte[300_000]);
    wired.sent();
    assertThat(wired.payloads.size()).isEqualTo(Yamux.INITIAL_WINDOW);

    CompletableFuture<Void> small = open().send(new byte[10]);
    wired.sent();
    assertThat(small).isCompleted();
    assertThat(large).isNotDone();

    wired.receive(frame(Yamux.WINDOW_UPDATE, 0, bulk.id, 100_000, NONE));
    wired.sent();
    assertThat(large).isCompleted();
  }

  @Test
  void longFramesLeaveOneAfterTheOtherAndBehindAShortOneAndEachStreamsFirstBytes()
      throws IOException {
    List<Stream> streams = List.of(open(), open(), open());
    wired.sent();

    streams.get(0).post(new byte[200_000]);
    streams.get(1).post(new byte[200_000]);
    streams.get(2).post(new byte[10]);

    List<Integer> order = wired.sent().stream().map(Yamux::streamId).toList();
    assertThat(order.subList(0, 3)).isEqualTo(streams.stream().map(stream -> stream.id).toList());
    assertThat(order.subList(3, order.size())).hasSizeGreaterThan(10).isSorted();
  }

  @Test
  void aResetFailsWhatIsQueued() throws IOException {
    Stream stream = open();
    CompletableFuture<Void> send = stream.send(new byte[300_000]);

    wired.receive(frame(Yamux.WINDOW_UPDATE, Yamux.RST, stream.id, 0, NONE));

    assertThatThrownBy(() -> send.getNow(null)).hasMessageContaining("the peer reset the stream");
  }

  @Test
  void bothPingsAreEchoedAndThePingStreamIsClosedAfterThePeer() {
    byte[] token = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
    wired.receive(frame(Yamux.PING, Yamux.SYN, 0, 0xfffffffeL, NONE));
    wired.receive(opening(1, Swarm.PING.id()));
    wired.receive(data(Yamux.FIN, 1, token));

    assertThat(wired.sent())
        .startsWith(new Yamux(Yamux.PING, Yamux.ACK, 0, 0xfffffffeL))
        .endsWith(new Yamux(Yamux.WINDOW_UPDATE, Yamux.FIN, 1, 0));
    assertThat(wired.payloads.toByteArray()).endsWith(token);
  }

  @Test
  void anUnknownProtocolIsRefusedAndAnOversizedFrameResets() {
    wired.receive(opening(1, "/unknown"));
    wired.receive(opening(3, ECHO.id()));
    assertThat(resets()).isEmpty();
    assertThat(wired.payloads.toString(UTF_8)).contains("\3na\n");

    wired.receive(data(0, 3, new byte[] {-1, -1, -1, 0x7f}));
    assertThat(resets()).containsExactly(3);
  }

  @Test
  void streamsPastTheLimitReplaceOlderOnes() {
    for (int i = 0; i < Connection.MAX_STREAMS_EACH_WAY + 2; i++) {
      wired.receive(opening(2 * i + 1, ECHO.id()));
    }

    assertThat(resets()).containsExactly(1, 3);
  }

  @Test
  void unfinishedFramesShareOneBudgetAndTheStalestGoes() {
    byte[] mostOfAFrame = Arrays.copyOf(new byte[] {-128, -128, -128, 2}, 4 << 20);
    for (int id = 1; id <= 17; id += 2) {
      wired.receive(opening(id, ECHO.id()));
      wired.receive(data(0, id, mostOfAFrame));
    }

    assertThat(resets()).containsExactly(1);
  }

  @Test
  void aPeerThatAsksAndNeverReadsLosesTheStream() {
    wired.receive(opening(1, Swarm.PING.id()));
    wired.receive(data(0, 1, new byte[400_000]));

    assertThat(resets()).containsExactly(1);
  }

  @Test
  void corruptSessionsFailOnlyAsMalformed() {
    Mutants.feed(
        ConnectionFuzzer::fuzzerTestOneInput,
        2000,
        concatenate(
            opening(1, ECHO.id()),
            data(Yamux.FIN, 1, new byte[] {2, 7, 7}),
            opening(3, "/unknown"),
            frame(Yamux.PING, Yamux.SYN, 0, 5, NONE)));
  }
}
