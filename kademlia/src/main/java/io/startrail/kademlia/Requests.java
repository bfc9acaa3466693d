package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Dials and asks the servers of one DHT, and learns from each outcome who is alive. */
final class Requests {
  private static final Duration DIAL_TIME = Duration.ofSeconds(10);
  private static final Duration REPLY_TIME = Duration.ofSeconds(15);
  private static final int MAX_OPEN = 4096;

  /** The open requests to one server, and when it last gave a sign of life. */
  private static final class Silence {
    int requests;
    long since;
  }

  private final DhtNetwork network;
  private final DhtTransport transport;
  private final Scheduler scheduler;
  private final Membership members;
  private final ResponseTimes forDials;
  private final ResponseTimes forReplies;
  private final Map<PeerId, Silence> silences = new HashMap<>();
  private int open;

  Requests(DhtNetwork network, DhtTransport transport, Scheduler scheduler, Membership members) {
    this.network = network;
    this.transport = transport;
    this.scheduler = scheduler;
    this.members = members;
    this.forDials = new ResponseTimes(scheduler);
    this.forReplies = new ResponseTimes(scheduler);
  }

  /** Dials the server if need be, and gives its reply. */
  CompletableFuture<DhtMessage> ask(Contact server, DhtMessage request) {
    if (open == MAX_OPEN) {
      return failedFuture(new IOException(MAX_OPEN + " DHT requests are open already"));
    }
    Silence silence = silences.computeIfAbsent(server.id(), id -> new Silence());
    if (silence.requests++ == 0) {
      silence.since = scheduler.now();
    }
    open++;
    CompletableFuture<DhtMessage> reply =
        Futures.then(connect(server), connected -> timed(server, request));
    Futures.after(
        reply,
        () -> {
          open--;
          if (--silence.requests == 0) {
            silences.remove(server.id());
          }
        });
    return reply;
  }

  private CompletableFuture<DhtMessage> timed(Contact server, DhtMessage request) {
    long start = scheduler.now();
    CompletableFuture<DhtMessage> reply =
        CidKeys.ask(request, message -> exchange(server, List.of(message)));
    Futures.when(
        reply,
        message -> forReplies.observe(scheduler.now() - start),
        failure -> {
          if (!reply.isCancelled()) {
            members.table.strike(server.id());
          }
        });
    return reply;
  }

  /** Sends messages on one stream to a connected server, and gives its reply to the last. */
  CompletableFuture<DhtMessage> exchange(Contact server, List<DhtMessage> messages) {
    CompletableFuture<DhtMessage> reply =
        scheduler.within(
            REPLY_TIME, "a DHT request", transport.ask(server.id(), network, messages));
    return noting(
        reply,
        () -> {
          heardFrom(server.id());
          members.answered(server);
        },
        failure -> {
          if (failure instanceof TimeoutException) {
            members.unreachable(server);
          }
        });
  }

  /** Sends a message that has no reply to a connected server. */
  CompletableFuture<Void> tell(Contact server, DhtMessage message) {
    return scheduler.within(
        REPLY_TIME, "a DHT request", transport.tell(server.id(), network, message));
  }

  CompletableFuture<Void> connect(Contact server) {
    return Futures.then(
        isConnected(server.id()) ? completedFuture(null) : dial(server),
        connected -> Futures.check(members.allows(server.id()), "the peer is not on the LAN"));
  }

  private CompletableFuture<Void> dial(Contact server) {
    long start = scheduler.now();
    return noting(
        scheduler.within(DIAL_TIME, "a dial", transport.connect(server)),
        () -> {
          Silence silence = silences.get(server.id());
          forDials.observe(scheduler.now() - (silence == null ? start : silence.since));
          heardFrom(server.id());
        },
        failure -> members.unreachable(server));
  }

  /**
   * Runs a callback before the caller learns the outcome, so the routing table is up to date by
   * then. A request that the caller cancelled runs neither, as it says nothing about the server.
   */
  private static <T> CompletableFuture<T> noting(
      CompletableFuture<T> work, Runnable onSuccess, Consumer<Throwable> onFailure) {
    CompletableFuture<T> noted = new CompletableFuture<>();
    Futures.when(
        work,
        value -> {
          onSuccess.run();
          noted.complete(value);
        },
        failure -> {
          if (!noted.isDone()) {
            onFailure.accept(failure);
            noted.completeExceptionally(failure);
          }
        });
    Futures.cancelWith(noted, work);
    return noted;
  }

  private void heardFrom(PeerId server) {
    Silence silence = silences.get(server);
    if (silence != null) {
      silence.since = scheduler.now();
    }
  }

  boolean isConnected(PeerId server) {
    return transport.isConnected(server);
  }

  boolean isAsking(PeerId server) {
    return silences.containsKey(server);
  }

  /**
   * How long the server has been silent while a request was open, which may be an earlier walk's.
   */
  long silenceOf(PeerId server) {
    Silence silence = silences.get(server);
    return silence == null ? 0 : scheduler.now() - silence.since;
  }

  /** The nanoseconds of silence after which this server counts as slow. */
  long slowAfter(PeerId server) {
    return (isConnected(server) ? forReplies : forDials).slowAfter();
  }
}
