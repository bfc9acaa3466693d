package io.startrail.node.transport.quic;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.until;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.quic.QuicChannel;
import io.startrail.addresses.Multiaddr;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Stream;
import io.startrail.node.transport.api.Transport;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Two transports with no swarm, so that nothing is sent but what a test sends. */
class QuicConnectionTest {
  private static final int LIMIT = 2;

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Loop loop = new Loop(group.next(), 200);
  private final Identity listenerId = Identity.generate(new Random(1));
  private final QuicTransport listener = new QuicTransport(loop, listenerId, LIMIT);
  private final QuicTransport dialler =
      new QuicTransport(loop, Identity.generate(new Random(2)), 9);
  private final List<Stream> accepted = new CopyOnWriteArrayList<>();
  private Multiaddr address;
  private Connection connection;

  @BeforeEach
  void connect() throws Exception {
    Transport.Acceptor acceptor =
        new Transport.Acceptor() {
          @Override
          public void onIncoming(Endpoint remote) {}

          @Override
          public void onConnection(Connection incoming) {
            incoming.acceptStreams(accepted::add);
          }
        };
    Multiaddr anyPort = Multiaddr.parse("/ip4/127.0.0.1/udp/0/quic-v1");
    address = onLoop(() -> listener.listen(anyPort, acceptor)).address();
    connection = dial();
  }

  @AfterEach
  void stop() throws Exception {
    run(() -> List.of(listener, dialler).forEach(transport -> transport.close(false)));
    group.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  private Connection dial() throws Exception {
    return done(loop.call(() -> dialler.dial(listenerId.id(), address)));
  }

  private <T> T onLoop(Callable<T> task) throws Exception {
    return loop.thread().submit(task).get(60, SECONDS);
  }

  private void run(Runnable task) throws Exception {
    done(CompletableFuture.runAsync(task, loop));
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  @Test
  void aSilentConnectionKeepsHearingFromItsPeer() throws Exception {
    QuicChannel channel = (QuicChannel) field(connection, "channel");

    until(() -> channel.collectStats().get().recv() > 20);

    assertThat(connection.closed()).isNotDone();
  }

  @Test
  void aResetReachesThePeerAndLeavesNothingInNetty() throws Exception {
    Map<?, ?> nettysStreams = (Map<?, ?>) field(field(connection, "channel"), "streams");
    Stream stream = onLoop(connection::openStream);
    done(onLoop(() -> stream.write(new byte[1])));
    until(() -> accepted.size() == 1);
    assertThat(onLoop(nettysStreams::size)).isOne();

    run(() -> stream.reset("the test is done with it"));

    until(() -> accepted.get(0).ended().isCompletedExceptionally());
    until(() -> onLoop(nettysStreams::isEmpty));
  }

  @Test
  void aShortMessageOvertakesLongOnesWhichKeepTheirOrder() throws Exception {
    List<Integer> sent = new CopyOnWriteArrayList<>();
    List<Stream> streams = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      streams.add(onLoop(connection::openStream));
    }

    run(
        () -> {
          for (int index : List.of(2, 0, 1, 3)) {
            byte[] message = new byte[index == 3 ? 10 : 2 << 20];
            var unused = streams.get(index).write(message).thenRun(() -> sent.add(index));
          }
        });

    until(() -> sent.size() == 4);
    assertThat(sent).containsExactly(3, 2, 0, 1);
  }

  /**
   * The probe timer marks the oldest packet's data to be sent again, but the probe is filled from a
   * stream that ranks higher. Netty 4.2.19 to 4.2.21 then leave the first stream in the send queue
   * with nothing to send, where it blocks every stream behind it for good.
   */
  @RepeatedTest(3)
  void sendingGoesOnAfterAcknowledgementsCameLate() throws Exception {
    QuicChannel channel = (QuicChannel) field(connection, "channel");
    ChannelConfig socket = channel.parent().config();
    Stream ranksFirst = onLoop(connection::openStream);
    Stream oldest = onLoop(connection::openStream);
    Stream behind = onLoop(connection::openStream);
    run(() -> socket.setAutoRead(false));
    done(onLoop(() -> oldest.write(new byte[20_000])));
    CompletableFuture<Void> fillsTheWindow = onLoop(() -> ranksFirst.write(new byte[32_000]));
    long packets = onLoop(() -> channel.collectStats().getNow().sent());
    until(() -> channel.collectStats().get().sent() > packets);

    run(() -> socket.setAutoRead(true));

    done(fillsTheWindow);
    done(onLoop(() -> behind.write(new byte[2 << 20])));
    until(() -> accepted.size() == 3);
  }

  @Test
  void theFirstRequestNeedsNoRoundTripAfterTheHandshake() throws Exception {
    done(onLoop(() -> connection.openStream().write(new byte[1])));
    until(() -> accepted.size() == 1);
    Channel listeningSocket =
        onLoop(() -> (Channel) field(accepted.get(0), "channel")).parent().parent();
    AllButHellosHeld gate = new AllButHellosHeld();
    run(() -> listeningSocket.pipeline().addFirst(gate));

    Connection second = dial();
    done(onLoop(() -> second.openStream().write(new byte[20_000])));
    until(() -> onLoop(gate::heldBytes) > 20_000);
    run(() -> gate.passHeldAtOnce(listeningSocket.pipeline().context(gate)));

    until(() -> accepted.size() == 2);
  }

  /** Lets only each side's first flight through, so nothing that is sent again can arrive. */
  private static final class AllButHellosHeld extends ChannelDuplexHandler {
    private final List<DatagramPacket> held = new ArrayList<>();
    private boolean diallerHasAnswered;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ByteBuf datagram = ((DatagramPacket) message).content();
      boolean hasLongHeader = datagram.getByte(datagram.readerIndex()) < 0;
      diallerHasAnswered |= HandshakeSequel.of(datagram) != null;
      if (hasLongHeader && !diallerHasAnswered) {
        context.fireChannelRead(message);
      } else {
        held.add(((DatagramPacket) message).replace(Unpooled.copiedBuffer(datagram)));
        datagram.release();
      }
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      if (diallerHasAnswered) {
        ((DatagramPacket) message).release();
        promise.trySuccess();
      } else {
        var unused = context.write(message, promise);
      }
    }

    int heldBytes() {
      return held.stream().mapToInt(packet -> packet.content().readableBytes()).sum();
    }

    void passHeldAtOnce(ChannelHandlerContext context) {
      held.forEach(context::fireChannelRead);
      context.fireChannelReadComplete();
    }
  }

  @Test
  void longMessagesOnNewStreamsDoNotShareTheWindow() throws Exception {
    CompletableFuture<Long> sentOfAll =
        onLoop(
            () -> {
              List<Stream> streams = new ArrayList<>();
              List<CompletableFuture<Void>> sent = new ArrayList<>();
              for (int i = 0; i < 10; i++) {
                streams.add(connection.openStream());
                sent.add(streams.get(i).write(new byte[256 << 10]));
              }
              return sent.get(0)
                  .thenApply(first -> streams.stream().mapToLong(Stream::sentBytes).sum());
            });

    assertThat(done(sentOfAll)).as("when the first has left").isLessThan(300 << 10);
  }

  @Test
  void aConnectionBeyondTheLimitIsRefusedUntilAnotherCloses() throws Exception {
    Connection second = dial();
    until(() -> onLoop(() -> ((Set<?>) field(listener, "unauthenticated")).isEmpty()));

    assertThatThrownBy(() -> done(loop.call(() -> listener.dial(listenerId.id(), address))))
        .hasMessageContaining(LIMIT + " QUIC connections are open");

    run(second::close);
    until(() -> onLoop(() -> ((Set<?>) field(listener, "open")).size() == 1));
    assertThat(dial().peer()).isEqualTo(listenerId.id());
  }
}
