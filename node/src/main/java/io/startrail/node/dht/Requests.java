package io.startrail.node.dht;

import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Stream;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Sends one DHT message to one peer on a stream of its own, dialing first if need be. */
final class Requests {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration CLOSE_WAIT = Duration.ofSeconds(1);

  private final Loop loop;
  private final Swarm swarm;

  Requests(Loop loop, Swarm swarm) {
    this.loop = loop;
    this.swarm = swarm;
  }

  CompletableFuture<DhtMessage> ask(PeerAddress peer, byte[] request) {
    CompletableFuture<DhtMessage> reply = new CompletableFuture<>();
    withStream(
        peer,
        reply,
        (stream, frame) -> reply.complete(DhtMessage.decode(frame)),
        stream -> {
          stream.post(request);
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

  /**
   * For a message that has no reply. The peer ending the stream shows that it has read it: most
   * close it, and Nabu resets it.
   */
  CompletableFuture<Void> tell(PeerAddress peer, byte[] message) {
    CompletableFuture<Void> taken = new CompletableFuture<>();
    withStream(
        peer,
        taken,
        (stream, echo) -> taken.complete(null),
        stream -> {
          Futures.when(
              stream.send(message),
              sent ->
                  Futures.after(taken, loop.after(CLOSE_WAIT, () -> taken.complete(null))::cancel),
              taken::completeExceptionally);
          stream.close();
          Futures.when(
              stream.ended(),
              taken::complete,
              reset -> {
                if (stream.isAccepted() && stream.sentBytes() > message.length) {
                  taken.complete(null);
                } else {
                  taken.completeExceptionally(reset);
                }
              });
        });
    return taken;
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
            Stream stream = swarm.open(peer.id(), DhtServer.PROTOCOL, receiver);
            Futures.when(outcome, done -> stream.close(), failure -> stream.reset("given up"));
            action.accept(stream);
          } catch (IOException e) {
            outcome.completeExceptionally(e);
          }
        },
        outcome::completeExceptionally);
  }
}
