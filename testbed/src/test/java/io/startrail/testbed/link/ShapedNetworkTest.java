package io.startrail.testbed.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Drives one link on a fake clock. The uplink sends a thousand bytes a millisecond. */
class ShapedNetworkTest {
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private long nanos;
  private ShapedNetwork network;
  private NodeAttachment sender;
  private ChannelFuture lastWrite;

  @Test
  void bytesArriveAfterTheirTransmissionAndTheLatency() {
    connect(0, 1, 0).start();
    write(20_000);

    assertThat(millisUntilArrival()).isEqualTo(20 + 10);
    assertThat(sender.sentBytes()).isEqualTo(20_000);
    assertThat(sender.sentWithinRegionBytes()).isEqualTo(20_000);
    assertThat(network.addedDelay()).isZero();
  }

  @Test
  void theTimeScaleShortensBothAndRegionsAreFarApart() {
    connect(1, 10, 0).start();
    write(50_000);

    assertThat(millisUntilArrival()).isEqualTo((50 + 150) / 10);
    assertThat(sender.sentWithinRegionBytes()).isZero();
  }

  @Test
  void aNewConnectionPaysForTheTcpHandshake() {
    connect(0, 1, 0).start();
    channel.pipeline().removeFirst();
    channel.pipeline().addFirst(network.link(sender, sender));
    write(1);

    assertThat(millisUntilArrival()).isEqualTo(30);
  }

  @Test
  void theSetUpIsNeitherDelayedNorCounted() {
    connect(0, 1, 0);
    write(20_000);

    assertThat(millisUntilArrival()).isZero();
    assertThat(sender.sentBytes()).isZero();
  }

  @Test
  void jitterVariesTheDelayWithoutReordering() {
    connect(1, 1, 0.9).start();
    List<Integer> sizes = IntStream.rangeClosed(1, 200).boxed().toList();
    sizes.forEach(this::write);
    pass(400);

    assertThat(channel.outboundMessages())
        .extracting(bytes -> ((ByteBuf) bytes).readableBytes())
        .isEqualTo(sizes);
    List<Integer> delays = IntStream.range(0, 20).mapToObj(probe -> probe()).toList();
    assertThat(delays).allMatch(delay -> delay >= 15 && delay <= 286);
    assertThat(delays).anyMatch(delay -> delay < 120).anyMatch(delay -> delay > 180);
  }

  @Test
  void aFullSendBufferHoldsTheWriterBack() {
    connect(1, 1, 0).start();
    write(Shaper.SEND_BUFFER_BYTES);
    assertThat(lastWrite.isSuccess()).isTrue();
    write(1);

    pass(60);
    assertThat(lastWrite.isDone()).isFalse();
    pass(10);
    assertThat(lastWrite.isSuccess()).isTrue();
  }

  @Test
  void closingFailsWhatWaitsAndReleasesIt() {
    connect(0, 1, 0).start();
    ByteBuf buffered = Unpooled.wrappedBuffer(new byte[Shaper.SEND_BUFFER_BYTES]);
    assertThat(channel.writeAndFlush(buffered).isSuccess()).isTrue();
    write(1);
    channel.close().syncUninterruptibly();

    assertThat(lastWrite.cause()).isNotNull();
    assertThat(buffered.refCnt()).isZero();
    assertThat(sender.sentBytes()).isZero();
  }

  @Test
  void aStalledMachineShowsAsAddedDelay() {
    connect(0, 1, 0).start();
    write(1);
    jump(15);

    assertThat(network.addedDelay()).isCloseTo(0.5, within(0.01));
  }

  private ShapedNetwork connect(int region, double timeScale, double jitter) {
    ShapedNetwork.Delays delays =
        new ShapedNetwork.Delays(Duration.ofMillis(10), Duration.ofMillis(150), jitter);
    network = new ShapedNetwork(delays, timeScale, 1, () -> nanos);
    sender = network.attachment(0, 1_000_000);
    channel.freezeTime();
    channel.pipeline().addFirst(network.link(sender, network.attachment(region, 1_000_000)));
    return network;
  }

  private void write(int bytes) {
    lastWrite = channel.writeAndFlush(Unpooled.wrappedBuffer(new byte[bytes]));
  }

  private int probe() {
    channel.outboundMessages().clear();
    write(1);
    return millisUntilArrival();
  }

  private int millisUntilArrival() {
    int millis = 0;
    for (; channel.outboundMessages().isEmpty() && millis < 1_000; millis++) {
      jump(1);
    }
    return millis;
  }

  private void pass(int millis) {
    IntStream.range(0, millis).forEach(each -> jump(1));
  }

  private void jump(int millis) {
    nanos += TimeUnit.MILLISECONDS.toNanos(millis);
    channel.advanceTimeBy(millis, TimeUnit.MILLISECONDS);
    channel.runPendingTasks();
  }
}
