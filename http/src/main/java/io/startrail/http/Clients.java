package io.startrail.http;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Counts a server's connections and their memory, and chooses which to close at a limit.
 * Thread-safe.
 */
final class Clients {
  private final Limits limits;
  private final Set<Client> open = new HashSet<>();
  private final AtomicLong heldBytes = new AtomicLong();

  Clients(Limits limits) {
    this.limits = limits;
  }

  final class Client {
    private final Subnet subnet;
    private final Runnable disconnect;

    /** Negative once the client is gone. */
    private final AtomicLong held = new AtomicLong();

    private volatile boolean idle = true;
    private volatile long sinceNanos = System.nanoTime();

    private Client(Subnet subnet, Runnable disconnect) {
      this.subnet = subnet;
      this.disconnect = disconnect;
    }

    void setIdle(boolean idle) {
      this.idle = idle;
      hold(0);
    }

    /** Whether all responses would stay within half the memory limit if this one kept so much. */
    boolean mayKeep(long bytes) {
      return heldBytes.get() - held.get() + bytes <= limits.heldBytes() / 2;
    }

    /** Its response now keeps this much memory. Others, or it, may be cut off to make room. */
    void hold(long bytes) {
      sinceNanos = System.nanoTime();
      long before = held.getAndUpdate(now -> now < 0 ? now : bytes);
      if (before >= 0 && heldBytes.addAndGet(bytes - before) > limits.heldBytes()) {
        freeMemory();
      }
    }

    void leave() {
      heldBytes.addAndGet(-Math.max(0, held.getAndSet(-1)));
      synchronized (Clients.this) {
        open.remove(this);
      }
    }
  }

  /** What counts as one client for the limit per address: an IPv4 address, or an IPv6 /64. */
  private record Subnet(boolean isIpv6, long prefix) {
    static Subnet of(InetAddress address) {
      ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
      boolean isIpv6 = address instanceof Inet6Address;
      return new Subnet(isIpv6, isIpv6 ? bytes.getLong() : bytes.getInt());
    }
  }

  Client admit(InetAddress address, boolean mayBeProxy, Runnable disconnect)
      throws RequestParser.Refusal {
    Client client = new Client(Subnet.of(address), disconnect);
    Predicate<Client> isSameSubnet = other -> other.subnet.equals(client.subnet);
    Client displaced = null;
    synchronized (this) {
      if (!mayBeProxy
          && open.stream().filter(isSameSubnet).count() >= limits.connectionsPerAddress()) {
        displaced = oldest(isSameSubnet.and(other -> other.idle));
        if (displaced == null) {
          throw new RequestParser.Refusal(429, "too many connections from this address");
        }
      } else if (open.size() >= limits.connections()) {
        displaced = oldest(other -> other.idle);
        if (displaced == null) {
          throw new RequestParser.Refusal(503, "too many connections");
        }
      }
      if (displaced != null) {
        displaced.leave();
      }
      open.add(client);
    }
    if (displaced != null) {
      displaced.disconnect.run();
    }
    return client;
  }

  synchronized int count() {
    return open.size();
  }

  private void freeMemory() {
    List<Client> stalled = new ArrayList<>();
    synchronized (this) {
      while (heldBytes.get() > limits.heldBytes()) {
        Client oldest = oldest(client -> client.held.get() > 0);
        if (oldest == null) {
          break;
        }
        oldest.leave();
        stalled.add(oldest);
      }
    }
    stalled.forEach(client -> client.disconnect.run());
  }

  private @Nullable Client oldest(Predicate<Client> among) {
    Client oldest = null;
    for (Client client : open) {
      if (among.test(client) && (oldest == null || client.sinceNanos - oldest.sinceNanos < 0)) {
        oldest = client;
      }
    }
    return oldest;
  }
}
