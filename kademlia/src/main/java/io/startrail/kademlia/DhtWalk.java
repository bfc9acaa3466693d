package io.startrail.kademlia;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One iterative lookup. It asks the closest servers that it knows, alpha at a time, learns of
 * closer ones from their replies, and ends when the k closest live servers have answered.
 *
 * <p>A dead server is only silent, and its request takes many seconds to fail. So a request that is
 * slower than most stops counting, both against alpha and among the k closest, and after twice that
 * time the walk no longer waits for it. Say dials count as slow after 300 ms, and the closest
 * server is dead: at 300 ms the next server is asked in its place, and from 600 ms the walk may end
 * without it. The request runs on, so that later walks know to skip that server.
 */
final class DhtWalk {
  private static final int MAX_HEARD = 2048;
  static final int MAX_REQUESTS = 256;

  /**
   * The least wait for a connected server, which is more likely busy than dead. It also holds for
   * any server while under k have answered: in so small a network, one server may hold the only
   * record.
   */
  private static final Duration LONG_WAIT = Duration.ofSeconds(2);

  private static final long FOR_EVER = Long.MAX_VALUE;

  private enum State {
    HEARD_OF,
    ASKED,
    ANSWERED,
    FAILED
  }

  private static final class Candidate {
    Contact server;
    State state = State.HEARD_OF;

    /** Other addresses that it was named with, in case these are stale or false. */
    @Nullable Contact alternative;

    boolean retried;

    Candidate(Contact server) {
      this.server = server;
    }
  }

  private final DhtMessage request;
  private final BiConsumer<Contact, DhtMessage> onReply;
  private final Parameters parameters;
  private final DhtTransport transport;
  private final Scheduler scheduler;
  private final Membership members;
  private final Requests requests;
  private final PeerId self;
  private final long target;
  private final Map<PeerId, Candidate> heard = new HashMap<>();
  private final NavigableMap<Long, Candidate> byDistance = new TreeMap<>();
  private final List<Candidate> pending = new ArrayList<>();
  private final CompletableFuture<List<Contact>> result = new CompletableFuture<>();
  private Runnable cancelAlarm = () -> {};
  private boolean advanceIsDue;
  private int sent;
  private int answers;

  DhtWalk(Kademlia dht, DhtMessage request, BiConsumer<Contact, DhtMessage> onReply) {
    this.request = request;
    this.onReply = onReply;
    this.parameters = dht.parameters;
    this.transport = dht.transport;
    this.scheduler = dht.scheduler;
    this.members = dht.members;
    this.requests = dht.requests;
    this.self = transport.self().id();
    this.target = Position.of(request.key());
  }

  /** Gives the closest servers that answered, nearest first. Cancelling stops the walk. */
  CompletableFuture<List<Contact>> start() {
    members.seeds(request.key()).forEach(this::consider);
    Futures.after(result, () -> cancelAlarm.run());
    advance();
    return result;
  }

  private void consider(Contact server) {
    Candidate known = heard.get(server.id());
    if (known != null && (known.state == State.ANSWERED || server.addsNothingTo(known.server))) {
      return;
    }
    if (server.id().equals(self) || !transport.canDial(server) || members.isDead(server)) {
      return;
    }
    if (known != null) {
      known.alternative = server;
      retryIfPossible(known);
    } else if (heard.size() < MAX_HEARD) {
      Candidate candidate = new Candidate(server);
      heard.put(server.id(), candidate);
      byDistance.put(Position.distance(Position.of(server.id().toBytes()), target), candidate);
    }
  }

  private static void retryIfPossible(Candidate candidate) {
    if (candidate.state == State.FAILED && candidate.alternative != null && !candidate.retried) {
      candidate.server = candidate.alternative;
      candidate.retried = true;
      candidate.state = State.HEARD_OF;
    }
  }

  /**
   * Asks more of the k closest servers as far as alpha allows, or ends the walk if none is awaited.
   */
  private void advance() {
    advanceIsDue = false;
    cancelAlarm.run();
    if (result.isDone()) {
      return;
    }
    long free = parameters.alpha() - pending.stream().filter(one -> !isSlow(one)).count();
    int counted = 0;
    boolean waiting = false;
    for (Candidate candidate : byDistance.values()) {
      if (candidate.state == State.HEARD_OF && free > 0 && sent < MAX_REQUESTS) {
        ask(candidate);
        free -= isSlow(candidate) ? 0 : 1;
      }
      if (candidate.state == State.ASKED) {
        waiting |= silenceOf(candidate) < waitFor(candidate);
        counted += isSlow(candidate) ? 0 : 1;
      } else if (candidate.state == State.HEARD_OF && sent < MAX_REQUESTS) {
        waiting = true;
        counted++;
      } else if (candidate.state == State.ANSWERED) {
        counted++;
      }
      if (counted == parameters.k()) {
        break;
      }
    }
    if (waiting) {
      setAlarm();
    } else {
      result.complete(
          byDistance.values().stream()
              .filter(candidate -> candidate.state == State.ANSWERED)
              .limit(parameters.k())
              .map(candidate -> candidate.server)
              .toList());
    }
  }

  private long silenceOf(Candidate asked) {
    return requests.silenceOf(asked.server.id());
  }

  private boolean isSlow(Candidate asked) {
    return silenceOf(asked) >= requests.slowAfter(asked.server.id());
  }

  /** The silence after which the walk goes on without this server. */
  private long waitFor(Candidate asked) {
    boolean connected = requests.isConnected(asked.server.id());
    boolean few = answers < parameters.k();
    if (answers == 0 || (few && connected)) {
      return FOR_EVER;
    }
    long usual = 2 * requests.slowAfter(asked.server.id());
    return few || connected ? Math.max(usual, scheduler.unhurried(LONG_WAIT)) : usual;
  }

  /** Looks again when the next request turns slow or is given up, as no event tells of that. */
  private void setAlarm() {
    long next = scheduler.unhurried(LONG_WAIT);
    for (Candidate asked : pending) {
      long slowAfter = requests.slowAfter(asked.server.id());
      long silence = silenceOf(asked);
      long left = (silence < slowAfter ? slowAfter : waitFor(asked)) - silence;
      next = left > 0 ? Math.min(next, left) : next;
    }
    cancelAlarm = scheduler.after(next, this::advance);
  }

  private void ask(Candidate candidate) {
    candidate.state = State.ASKED;
    pending.add(candidate);
    sent++;
    Futures.when(
        requests.ask(candidate.server, request),
        reply -> settleSoon(candidate, reply),
        failure -> settleSoon(candidate, null));
  }

  // A request may end at once, in the middle of a pass over the candidates.
  private void settleSoon(Candidate candidate, @Nullable DhtMessage reply) {
    if (!result.isDone()) {
      scheduler.execute(() -> settle(candidate, reply));
    }
  }

  private void settle(Candidate candidate, @Nullable DhtMessage reply) {
    if (result.isDone()) {
      return;
    }
    pending.remove(candidate);
    if (reply == null) {
      candidate.state = State.FAILED;
      retryIfPossible(candidate);
    } else {
      candidate.state = State.ANSWERED;
      answers++;
      onReply.accept(candidate.server, reply);
      reply.closer().forEach(server -> consider(members.asMember(server)));
    }
    if (!advanceIsDue) {
      advanceIsDue = true;
      scheduler.execute(this::advance);
    }
  }
}
