package io.startrail.node.transport.relay;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.channel.Channel;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.RelayedConnection;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Opens and accepts circuits through relays that the node is connected to, and takes reservations.
 * This is no {@code Transport}, since what it gives is too limited to count as being connected.
 *
 * <p>A failure's message is in words that follow "the relay".
 */
public final class Circuits implements Swarm.Observer {
  private static final Protocol HOP =
      Protocol.prefixed("/libp2p/circuit/relay/0.2.0/hop", RelayMessages.MAX_BYTES);
  private static final Protocol STOP =
      Protocol.prefixed("/libp2p/circuit/relay/0.2.0/stop", RelayMessages.MAX_BYTES);

  private static final Duration REPLY_TIME = Duration.ofSeconds(5);
  private static final int MAX_HANDSHAKES = 64;

  private final Loop loop;
  private final Swarm swarm;
  private final Upgrader upgrader;

  /** The relays that have granted a reservation since they connected. No other may bring calls. */
  private final Set<PeerId> reservedAt = new HashSet<>();

  /** The accepted circuits whose handshake has not ended, oldest first. */
  private final Set<Channel> unauthenticated = new LinkedHashSet<>();

  private Consumer<RelayedConnection> onAccepted = connection -> {};

  public Circuits(Loop loop, Swarm swarm, Upgrader upgrader) {
    this.loop = loop;
    this.swarm = swarm;
    this.upgrader = upgrader;
    swarm.addObserver(this);
    swarm.serve(STOP, this::answerCall);
  }

  /** Sets who hears of the peers that dial in through a relay. */
  public void onAccepted(Consumer<RelayedConnection> listener) {
    onAccepted = listener;
  }

  /** Whether a connected peer has said that it is a relay. */
  public boolean isRelay(PeerId peer) {
    return swarm.infoOf(peer).protocols().contains(HOP.id());
  }

  /** Takes or renews a reservation, and gives the time at which the relay says that it ends. */
  public CompletableFuture<Instant> reserve(PeerId relay) {
    return ask(
        relay,
        RelayMessages.reserve(),
        (stream, reply) -> {
          stream.close();
          reservedAt.add(relay);
          long seconds = Math.max(0, Math.min(reply.expiry(), Instant.MAX.getEpochSecond()));
          return completedFuture(Instant.ofEpochSecond(seconds));
        });
  }

  /** Cancelling the result gives the circuit up. */
  public CompletableFuture<RelayedConnection> dial(PeerId relay, PeerId peer) {
    return ask(
        relay,
        RelayMessages.connect(peer),
        (stream, reply) -> {
          CompletableFuture<Connection> handshake =
              upgrader.outbound(CircuitChannel.over(stream, loop), behind(stream), peer);
          CompletableFuture<RelayedConnection> result = new CompletableFuture<>();
          Futures.cancelWith(result, handshake);
          Futures.when(
              handshake,
              connection -> result.complete(swarm.relayed().add(connection)),
              cause ->
                  result.completeExceptionally(
                      new IOException("led to a failed handshake: " + cause.getMessage(), cause)));
          return result;
        });
  }

  /** Sends one request. If the relay agrees, the function takes the stream over. */
  private <T> CompletableFuture<T> ask(
      PeerId relay,
      byte[] request,
      BiFunction<MessageStream, RelayMessages.Reply, CompletableFuture<T>> onAgreed) {
    CompletableFuture<RelayMessages.Reply> reply = new CompletableFuture<>();
    MessageStream stream;
    try {
      stream =
          swarm.open(
              relay, HOP, (from, message) -> reply.complete(RelayMessages.readReply(message)));
    } catch (IOException hungUp) {
      return failedFuture(new IOException("hung up", hungUp));
    }
    stream.post(request);
    Loop.Timer timer = loop.after(loop.unhurried(REPLY_TIME), () -> fail(reply, "did not answer"));
    Futures.after(reply, timer::cancel);
    Futures.after(
        stream.ended(),
        () -> fail(reply, stream.isAccepted() ? "gave no valid answer" : "does not relay"));
    CompletableFuture<T> result =
        Futures.then(
            reply,
            answer -> {
              String refusal = answer.refusal();
              return refusal == null
                  ? onAgreed.apply(stream, answer)
                  : failedFuture(new IOException(refusal));
            });
    Futures.when(result, done -> {}, failure -> stream.reset("given up"));
    return result;
  }

  private static void fail(CompletableFuture<?> reply, String cause) {
    if (!reply.isDone()) {
      reply.completeExceptionally(new IOException(cause));
    }
  }

  private void answerCall(MessageStream stream, byte[] message) {
    PeerId caller = RelayMessages.readCaller(message);
    if (!reservedAt.contains(stream.peer())) {
      stream.post(RelayMessages.answerCall(RelayMessages.NO_RESERVATION));
      stream.close();
      return;
    }
    if (unauthenticated.size() >= MAX_HANDSHAKES) {
      Channels.close(unauthenticated.iterator().next());
    }
    stream.post(RelayMessages.answerCall(RelayMessages.OK));
    Channel channel = CircuitChannel.over(stream, loop);
    unauthenticated.add(channel);
    CompletableFuture<Connection> handshake = upgrader.inbound(channel, behind(stream));
    Futures.after(handshake, () -> unauthenticated.remove(channel));
    Futures.when(
        handshake,
        connection -> {
          if (connection.peer().equals(caller)) {
            onAccepted.accept(swarm.relayed().add(connection));
          } else {
            connection.close();
          }
        },
        failedHandshake -> {});
  }

  /**
   * The far end of a circuit. It has no IP address, so it counts as public wherever the relay is.
   */
  private static Endpoint behind(MessageStream toRelay) {
    return new Endpoint(toRelay.remote().address().circuitOf(toRelay.peer()), null);
  }

  @Override
  public void onDisconnected(PeerId peer) {
    reservedAt.remove(peer);
  }
}
