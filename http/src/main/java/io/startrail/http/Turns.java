package io.startrail.http;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Hands out a bounded number of turns. Each address waits in a line of its own, and the lines are
 * served in rotation, so one address's burst does not hold up another's request. Thread-safe.
 */
final class Turns {
  private final Map<Key, Line> lines = new HashMap<>();

  /** The lines in which somebody waits for nothing but a free turn. */
  private final Set<Line> ready = new LinkedHashSet<>();

  private Capacity capacity;
  private int taken;
  private int waiting;

  Turns(Capacity capacity) {
    this.capacity = capacity;
  }

  /** A proxy that names no client stands for many, so it has no limit of its own. */
  private record Key(Origin origin, boolean isProxy) {}

  private final class Line {
    final Key key;
    final Set<Ticket> queue = new LinkedHashSet<>();
    int held;

    Line(Key key) {
      this.key = key;
    }

    boolean mayHoldMore() {
      return key.isProxy() || held < capacity.requestsPerAddress();
    }
  }

  /** A turn, or a place in a line. */
  final class Ticket {
    /** If not, the action is run when the turn comes. */
    final boolean isImmediate;

    private final Line line;
    private final Runnable onTurn;

    private Ticket(Line line, boolean isImmediate, Runnable onTurn) {
      this.line = line;
      this.isImmediate = isImmediate;
      this.onTurn = onTurn;
    }

    /** Ends the turn, or leaves the line. Called once. */
    void giveBack() {
      synchronized (Turns.this) {
        if (line.queue.remove(this)) {
          waiting--;
        } else {
          line.held--;
          taken--;
        }
        review(line);
        serve();
      }
    }
  }

  /** Null if the address's line is full. The action runs under a lock, so it must only post. */
  synchronized @Nullable Ticket ask(InetAddress address, boolean isProxy, Runnable onTurn) {
    Line line = lines.computeIfAbsent(new Key(Origin.of(address), isProxy), Line::new);
    Ticket ticket = new Ticket(line, taken < capacity.requests() && line.mayHoldMore(), onTurn);
    if (ticket.isImmediate) {
      line.held++;
      taken++;
    } else if (isProxy || line.held + line.queue.size() < capacity.connectionsPerAddress()) {
      line.queue.add(ticket);
      waiting++;
    } else {
      return null;
    }
    review(line);
    return ticket;
  }

  synchronized void use(Capacity changed) {
    capacity = changed;
    lines.values().forEach(this::refreshReady);
    serve();
  }

  synchronized int waiting() {
    return waiting;
  }

  private void serve() {
    while (taken < capacity.requests() && !ready.isEmpty()) {
      Line line = ready.iterator().next();
      Ticket next = line.queue.iterator().next();
      ready.remove(line);
      line.queue.remove(next);
      waiting--;
      line.held++;
      taken++;
      refreshReady(line);
      next.onTurn.run();
    }
  }

  private void review(Line line) {
    refreshReady(line);
    if (line.held == 0 && line.queue.isEmpty()) {
      lines.remove(line.key);
    }
  }

  private void refreshReady(Line line) {
    if (!line.queue.isEmpty() && line.mayHoldMore()) {
      ready.add(line);
    } else {
      ready.remove(line);
    }
  }
}
