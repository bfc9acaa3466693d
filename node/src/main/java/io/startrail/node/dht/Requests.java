package io.startrail.node.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Multihash;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Stream;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Sends messages of one DHT to one peer on a stream of their own, dialing first if need be. */
final class Requests {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration CLOSE_WAIT = Duration.ofSeconds(1);
  private static final int RECORDS_PER_STREAM = 256;

  private final Loop loop;
  private final Swarm swarm;
  private final Protocol protocol;

  Requests(Loop loop, Swarm swarm, Network network) {
    this.loop = loop;
    this.swarm = swarm;
    this.protocol = network.protocol;
  }

  CompletableFuture<DhtMessage> ask(PeerAddress peer, DhtMessage request) {
    return exchange(peer, List.of(), request);
  }

  /** Fails unless the server took a record for every key. Cancelling stops between batches. */
  CompletableFuture<Void> provide(PeerAddress server, List<Multihash> keys) {
    CompletableFuture<Void> taken = new CompletableFuture<>();
    Futures.when(
        swarm.connect(server).thenCompose(connected -> swarm.identified(server.id())),
        identified -> provideRest(server, keys, 0, taken),
        taken::completeExceptionally);
    return taken;
  }

  private void provideRest(
      PeerAddress server, List<Multihash> keys, int from, CompletableFuture<Void> taken) {
    if (from == keys.size() || taken.isDone()) {
      taken.complete(null);
      return;
    }
    boolean singly = swarm.infoOf(server.id()).mayBeNabu();
    int to = Math.min(keys.size(), from + (singly ? 1 : RECORDS_PER_STREAM));
    List<PeerAddress> self = List.of(swarm.self());
    List<DhtMessage> records =
        keys.subList(from, to).stream()
            .map(key -> new DhtMessage(DhtMessage.ADD_PROVIDER, key.toBytes(), List.of(), self))
            .toList();
    // A record gets no reply. But a server works in order and resets the stream at a record that
    // it refuses, so its reply to the request behind them is a receipt.
    DhtMessage receipt = DhtMessage.request(DhtMessage.FIND_NODE, server.id().toBytes());
    Futures.when(
        singly
            ? tellNabu(server, records.get(0))
            : exchange(server, records, receipt).thenCompose(reply -> completedFuture(null)),
        done -> loop.execute(() -> provideRest(server, keys, to, taken)),
        taken::completeExceptionally);
  }

  private CompletableFuture<DhtMessage> exchange(
      PeerAddress peer, List<DhtMessage> unanswered, DhtMessage request) {
    CompletableFuture<DhtMessage> reply = new CompletableFuture<>();
    withStream(
        peer,
        reply,
        (stream, frame) -> {
          DhtMessage message = DhtMessage.decode(frame, swarm.scopeOf(peer.id()));
          // Some servers echo a provider record.
          if (message.type() != DhtMessage.ADD_PROVIDER) {
            reply.complete(message);
          }
        },
        stream -> {
          unanswered.forEach(message -> send(stream, message, reply));
          send(stream, request, reply);
          Futures.after(
              stream.ended(),
              () -> {
                if (!reply.isDone()) {
                  reply.completeExceptionally(new IOException("the peer did not reply"));
                }
              });
        });
    return reply;
  }

  private void send(Stream stream, DhtMessage message, CompletableFuture<?> outcome) {
    Futures.when(
        stream.send(message.encode(swarm.scopeOf(stream.peer()))),
        sent -> {},
        outcome::completeExceptionally);
  }

  /**
   * Nabu reads one message on a stream, refuses no record, and then resets the stream or leaves it
   * open. So a record is taken once Nabu has agreed to the protocol.
   */
  private CompletableFuture<Void> tellNabu(PeerAddress peer, DhtMessage record) {
    CompletableFuture<Void> taken = new CompletableFuture<>();
    withStream(
        peer,
        taken,
        (stream, echo) -> taken.complete(null),
        stream -> {
          send(stream, record, taken);
          stream.close();
          awaitAgreement(stream, taken);
          Futures.after(
              stream.ended(),
              () -> {
                if (stream.isAccepted()) {
                  taken.complete(null);
                } else {
                  taken.completeExceptionally(new IOException("the peer is no DHT server"));
                }
              });
        });
    return taken;
  }

  private void awaitAgreement(Stream stream, CompletableFuture<Void> taken) {
    loop.after(
        CLOSE_WAIT,
        () -> {
          if (stream.isAccepted()) {
            taken.complete(null);
          } else if (!taken.isDone()) {
            awaitAgreement(stream, taken);
          }
        });
  }

  private void withStream(
      PeerAddress peer,
      CompletableFuture<?> outcome,
      Protocol.Receiver receiver,
      Consumer<Stream> action) {
    loop.limit(outcome, loop.unhurried(TIMEOUT), () -> "a DHT request");
    Futures.when(
        swarm.connect(peer),
        connected -> {
          try {
            Stream stream = swarm.open(peer.id(), protocol, receiver);
            Futures.when(outcome, done -> stream.close(), failure -> stream.reset("given up"));
            action.accept(stream);
          } catch (IOException e) {
            outcome.completeExceptionally(e);
          }
        },
        outcome::completeExceptionally);
  }
}
