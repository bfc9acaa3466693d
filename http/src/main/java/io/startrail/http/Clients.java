package io.startrail.http;

import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Counts a server's connections and their memory, and chooses which to close at a limit.
 * Thread-safe.
 */
final class Clients {
  /** A connection that has been idle for less may well have a request on its way. */
  private static final long IN_USE_NANOS = Duration.ofSeconds(2).toNanos();

  private static final int MOST_LINGERING = 32;

  /** The turns to be answered. */
  final Turns requests;

  /** The turns to hold more than a small head in memory. */
  final Turns largeHeads;

  /** For refused connections, which stay open a moment so that their answer is not lost. */
  final Semaphore lingering = new Semaphore(MOST_LINGERING);

  private final long mostHeldBytes;
  private final Set<Client> open = new HashSet<>();
  private final Map<Origin, Set<Client>> byOrigin = new HashMap<>();
  private final AtomicLong heldBytes = new AtomicLong();
  private volatile Capacity capacity;

  Clients(Limits limits) {
    mostHeldBytes = limits.heldBytes();
    capacity = limits.capacity();
    requests = new Turns(capacity);
    largeHeads = new Turns(capacity);
  }

  enum State {
    IDLE,
    WAITING,
    BEING_ANSWERED,
    /** It has had its last answer, and the client has yet to hang up. */
    DONE
  }

  final class Client {
    private final Origin origin;
    private final Consumer<Overload> evict;

    /** Negative once the client is gone. */
    private final AtomicLong held = new AtomicLong();

    private volatile State state = State.IDLE;
    private volatile long sinceNanos = System.nanoTime();

    private Client(Origin origin, Consumer<Overload> evict) {
      this.origin = origin;
      this.evict = evict;
    }

    void become(State next) {
      hold(0);
      state = next;
    }

    /** Whether all responses would stay within half the memory limit if this one kept so much. */
    boolean mayKeep(long bytes) {
      return heldBytes.get() - held.get() + bytes <= mostHeldBytes / 2;
    }

    /** Its response now keeps this much memory. Others, or it, may be cut off to make room. */
    void hold(long bytes) {
      sinceNanos = System.nanoTime();
      long before = held.getAndUpdate(now -> now < 0 ? now : bytes);
      if (before >= 0 && heldBytes.addAndGet(bytes - before) > mostHeldBytes) {
        freeMemory();
      }
    }

    void leave() {
      heldBytes.addAndGet(-Math.max(0, held.getAndSet(-1)));
      synchronized (Clients.this) {
        open.remove(this);
        byOrigin.computeIfPresent(
            origin, (key, same) -> same.remove(this) && same.isEmpty() ? null : same);
      }
    }

    private boolean isAbandoned() {
      return state == State.DONE
          || (state == State.IDLE && System.nanoTime() - sinceNanos >= IN_USE_NANOS);
    }
  }

  /** The callback must close the connection, and may be called on any of the server's threads. */
  Client admit(InetAddress address, boolean isProxy, Consumer<Overload> evict) throws Overloaded {
    Client client = new Client(Origin.of(address), evict);
    Client displaced = null;
    synchronized (this) {
      Set<Client> same = byOrigin.getOrDefault(client.origin, Set.of());
      if (!isProxy && same.size() >= capacity.connectionsPerAddress()) {
        displaced = oldest(same, Client::isAbandoned);
        if (displaced == null) {
          throw new Overloaded(Overload.ADDRESS_LIMIT);
        }
      } else if (open.size() >= capacity.connections()) {
        displaced = leastDeserving(same.size());
        if (displaced == null) {
          throw new Overloaded(Overload.CONNECTION_LIMIT);
        }
      }
      if (displaced != null) {
        displaced.leave();
      }
      open.add(client);
      byOrigin.computeIfAbsent(client.origin, first -> new HashSet<>()).add(client);
    }
    if (displaced != null) {
      displaced.evict.accept(Overload.CONNECTION_LIMIT);
    }
    return client;
  }

  Capacity capacity() {
    return capacity;
  }

  void use(Capacity changed) {
    capacity = changed;
    requests.use(changed);
    largeHeads.use(changed);
  }

  synchronized int count() {
    return open.size();
  }

  /**
   * The connection that gives way to a newcomer whose address has so many already: one that nobody
   * uses, or else one of the address that has most. A response under way is never cut for this.
   */
  private @Nullable Client leastDeserving(int newcomerHas) {
    Client abandoned = oldest(open, Client::isAbandoned);
    if (abandoned != null) {
      return abandoned;
    }
    Set<Client> most = Collections.max(byOrigin.values(), Comparator.comparingInt(Set::size));
    if (most.size() <= newcomerHas + 1) {
      return null;
    }
    Client waiting = oldest(most, client -> client.state == State.WAITING);
    return waiting != null ? waiting : oldest(most, client -> client.state == State.IDLE);
  }

  private void freeMemory() {
    List<Client> stalled = new ArrayList<>();
    synchronized (this) {
      while (heldBytes.get() > mostHeldBytes) {
        Client oldest = oldest(open, client -> client.held.get() > 0);
        if (oldest == null) {
          break;
        }
        oldest.leave();
        stalled.add(oldest);
      }
    }
    stalled.forEach(client -> client.evict.accept(Overload.MEMORY_LIMIT));
  }

  private static @Nullable Client oldest(Collection<Client> clients, Predicate<Client> among) {
    Client oldest = null;
    for (Client client : clients) {
      if ((oldest == null || client.sinceNanos - oldest.sinceNanos < 0) && among.test(client)) {
        oldest = client;
      }
    }
    return oldest;
  }
}
