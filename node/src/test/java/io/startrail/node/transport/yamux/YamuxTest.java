package io.startrail.node.transport.yamux;

import static io.startrail.node.transport.yamux.FrameHeader.ACK;
import static io.startrail.node.transport.yamux.FrameHeader.DATA;
import static io.startrail.node.transport.yamux.FrameHeader.PING;
import static io.startrail.node.transport.yamux.FrameHeader.RST;
import static io.startrail.node.transport.yamux.FrameHeader.WINDOW_UPDATE;
import static io.startrail.node.transport.yamux.WiredYamux.data;
import static io.startrail.node.transport.yamux.WiredYamux.first;
import static io.startrail.node.transport.yamux.WiredYamux.frame;
import static io.startrail.node.transport.yamux.WiredYamux.last;
import static io.startrail.node.transport.yamux.YamuxStream.INITIAL_WINDOW;
import static io.startrail.node.transport.yamux.YamuxStream.RECEIVE_WINDOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBufUtil;
import io.startrail.node.transport.api.Stream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The session is the accepting side, so its own streams have the IDs 2, 4, 6 and so on. */
class YamuxTest {
  private static final byte[] NONE = {};

  private final WiredYamux wired = new WiredYamux();

  private CompletableFuture<Void> writeOnNewStream(int bytes) throws IOException {
    return wired.connection.openStream().write(new byte[bytes]);
  }

  @Test
  void aWriteWaitsForThePeersWindowAndOtherStreamsDoNot() throws IOException {
    CompletableFuture<Void> large = writeOnNewStream(300_000);
    assertThat(wired.sentData()).hasSize(INITIAL_WINDOW);

    CompletableFuture<Void> small = writeOnNewStream(10);
    wired.sent();
    assertThat(small).isCompleted();
    assertThat(large).isNotDone();

    wired.receive(frame(WINDOW_UPDATE, 0, 2, 100_000, NONE));
    wired.sent();
    assertThat(large).isCompleted();
  }

  @Test
  void longWritesLeaveOneAfterTheOtherAndBehindAShortOneAndEachStreamsFirstBytes()
      throws IOException {
    var writes = List.of(writeOnNewStream(200_000), writeOnNewStream(200_000), writeOnNewStream(9));

    List<Integer> order =
        wired.sent().stream()
            .filter(header -> header.type() == DATA)
            .map(FrameHeader::streamId)
            .toList();
    assertThat(order.subList(0, 3)).containsExactly(2, 4, 6);
    assertThat(order.subList(3, order.size())).contains(2, 4).isSorted();
    assertThat(writes).allMatch(CompletableFuture::isDone);
  }

  @Test
  void framesGrowOnAFastLinkAndShrinkOnceItBacksUp() throws IOException {
    CompletableFuture<Void> write = writeOnNewStream(8_000_000);
    wired.receive(frame(WINDOW_UPDATE, 0, 2, 2_000_000, NONE));
    List<FrameHeader> fast = wired.sent();
    assertThat(fast).anyMatch(header -> header.type() == DATA && header.length() > 256 << 10);

    wired.holdWrites();
    wired.receive(frame(WINDOW_UPDATE, 0, 2, 6_000_000, NONE));
    int before = wired.sentData().length;
    wired.finishHeldWrites();
    assertThat(wired.sentData().length - before).isBetween(1, 100_000);
    assertThat(write).isNotDone();
  }

  @Test
  void aResetFailsWhatIsQueued() throws IOException {
    CompletableFuture<Void> write = writeOnNewStream(300_000);

    wired.receive(frame(WINDOW_UPDATE, RST, 2, 0, NONE));

    assertThatThrownBy(() -> write.getNow(null)).hasMessageContaining("the peer reset the stream");
  }

  @Test
  void aPingIsEchoed() {
    wired.receive(WiredYamux.ping(0xfffffffeL));

    assertThat(wired.sent()).containsExactly(new FrameHeader(PING, ACK, 0, 0xfffffffeL));
  }

  @Test
  void aStreamCarriesRawBytesAndStaysWritableAfterThePeersEnd() {
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    List<Stream> accepted = new ArrayList<>();
    wired.connection.acceptStreams(
        stream -> {
          accepted.add(stream);
          stream.setListener(data -> read.writeBytes(ByteBufUtil.getBytes(data)));
        });

    wired.receive(first(1, new byte[] {-1, -1}));
    wired.receive(last(1, new byte[] {3}));
    CompletableFuture<Void> reply = accepted.get(0).write(new byte[] {4, 5});

    assertThat(read.toByteArray()).containsExactly(-1, -1, 3);
    assertThat(accepted.get(0).ended()).isCompleted();
    assertThat(wired.sentData()).containsExactly(4, 5);
    assertThat(reply).isCompleted();
    assertThat(wired.closedStreams()).isEmpty();
  }

  @Test
  void theWindowIsWidenedAtOnceAndRefilledAfterEachQuarter() {
    wired.connection.acceptStreams(stream -> stream.setListener(data -> {}));
    FrameHeader widening = new FrameHeader(WINDOW_UPDATE, ACK, 1, RECEIVE_WINDOW - INITIAL_WINDOW);

    wired.receive(first(1, new byte[RECEIVE_WINDOW / 4 - 1]));
    assertThat(wired.sent()).containsExactly(widening);

    wired.receive(data(1, new byte[1]));
    assertThat(wired.sent())
        .containsExactly(widening, new FrameHeader(WINDOW_UPDATE, 0, 1, RECEIVE_WINDOW / 4));
  }

  @Test
  void closingTheConnectionFailsItsStreams() throws IOException {
    Stream stream = wired.connection.openStream();

    wired.close();

    assertThat(wired.connection.closed()).isCompleted();
    assertThat(stream.ended()).isCompletedExceptionally();
    assertThatThrownBy(wired.connection::openStream).hasMessageContaining("has closed");
  }
}
