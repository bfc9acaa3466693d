package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Sends provider records to the servers of one DHT, in batches. Each server has a queue, and the
 * servers take turns. The copy for a key's nearest server jumps that queue: every lookup asks that
 * server, so all keys can be found well before all copies are out. If a server fails, the next
 * closest gets the copy.
 */
final class RecordSender {
  private static final int KEYS_PER_CALL = 128;
  private static final long TIMEOUT = TimeUnit.MINUTES.toNanos(1);

  /** A key's record on its way to one server. The first is the one for its nearest server. */
  private record Copy(KeyProgress of, DhtServer server, boolean first) {}

  private final Loop loop;
  private final Host host;
  private final Dht dht;
  private final int copies;
  private final int callsAtOnce;

  /** A server that has an outbox is either waiting its turn or in a call. */
  private final Map<PeerId, Deque<Copy>> outboxes = new HashMap<>();

  private final Deque<Deque<Copy>> turns = new ArrayDeque<>();
  private int calls;
  private int keys;

  RecordSender(Loop loop, Host host, Dht dht, int copies, int callsAtOnce) {
    this.loop = loop;
    this.host = host;
    this.dht = dht;
    this.copies = copies;
    this.callsAtOnce = callsAtOnce;
  }

  /** Keys with a copy that is still on its way. */
  int keys() {
    return keys;
  }

  /** Calls back with true once a quorum has taken the record, or with false once none can. */
  void provide(Multihash key, ClosestServers closest, Consumer<Boolean> done) {
    keys++;
    new KeyProgress(key, closest, done).proceed();
  }

  void flush() {
    while (calls < callsAtOnce && !turns.isEmpty()) {
      call(turns.remove());
    }
  }

  private void call(Deque<Copy> outbox) {
    List<Copy> sent = new ArrayList<>();
    while (sent.size() < KEYS_PER_CALL && !outbox.isEmpty()) {
      sent.add(outbox.remove());
    }
    DhtServer server = sent.get(0).server();
    List<Multihash> hashes = sent.stream().map(copy -> copy.of().key).toList();
    calls++;
    loop.call(
        () -> host.provideAt(dht, server.provider, hashes),
        TIMEOUT,
        (unused, failure) -> {
          calls--;
          if (failure != null) {
            sent.addAll(outbox);
            outbox.clear();
            sent.forEach(copy -> copy.server().failed = true);
          }
          if (outbox.isEmpty()) {
            outboxes.remove(server.provider.peer());
          } else if (outbox.element().first()) {
            turns.addFirst(outbox);
          } else {
            turns.addLast(outbox);
          }
          sent.forEach(copy -> copy.of().onAnswer(failure == null));
        });
  }

  private Deque<Copy> outboxOf(DhtServer server) {
    return outboxes.computeIfAbsent(
        server.provider.peer(),
        none -> {
          Deque<Copy> outbox = new ArrayDeque<>();
          turns.add(outbox);
          return outbox;
        });
  }

  /** One key, from its first copy to its last server's answer. */
  private final class KeyProgress {
    private final Multihash key;
    private final ClosestServers closest;
    private final Consumer<Boolean> done;
    private int tried;
    private int open;
    private int taken;

    KeyProgress(Multihash key, ClosestServers closest, Consumer<Boolean> done) {
      this.key = key;
      this.closest = closest;
      this.done = done;
    }

    void onAnswer(boolean took) {
      open--;
      if (took && ++taken == closest.quorum()) {
        done.accept(true);
      }
      proceed();
    }

    void proceed() {
      while (taken + open < copies && tried < closest.servers().size()) {
        DhtServer server = closest.servers().get(tried++);
        if (!server.failed) {
          send(new Copy(this, server, taken + open == 0));
        }
      }
      if (open == 0) {
        keys--;
        if (taken < closest.quorum()) {
          done.accept(false);
        }
      }
    }

    private void send(Copy copy) {
      open++;
      if (copy.first()) {
        outboxOf(copy.server()).addFirst(copy);
      } else {
        outboxOf(copy.server()).addLast(copy);
      }
    }
  }
}
