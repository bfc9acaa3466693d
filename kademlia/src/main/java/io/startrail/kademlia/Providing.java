package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Leaves provider records with one server, and finds out whether it took them. The protocol gives a
 * record no reply. But a server handles a stream's messages in order, and resets the stream at a
 * record that it refuses. So the records are followed by a FIND_NODE, whose reply serves as their
 * receipt.
 *
 * <p>A plain Nabu resets every stream after one message. It gets a stream for each record instead,
 * and is taken to have stored them if it then names this node as a provider of the first key and
 * the last.
 *
 * <p>Keys that Helia would refuse go after the others, so that none is lost behind them.
 */
final class Providing {
  private static final int RECORDS_PER_STREAM = 256;
  private static final int STREAMS_AT_ONCE = 16;

  private final Requests requests;
  private final Scheduler scheduler;
  private final Contact self;
  private final Contact server;
  private final List<byte[]> keys;
  private final CompletableFuture<Void> taken = new CompletableFuture<>();

  private Providing(Kademlia dht, Contact server, List<byte[]> keys) {
    this.requests = dht.requests;
    this.scheduler = dht.scheduler;
    this.self = dht.transport.self();
    this.server = server;
    this.keys = keys;
  }

  /** Fails unless the server took a record for every key. */
  static CompletableFuture<Void> at(Kademlia dht, Contact server, List<Multihash> keys) {
    if (keys.isEmpty()) {
      return completedFuture(null);
    }
    if (keys.stream().anyMatch(key -> key.toBytes().length > DhtMessage.MAX_PROVIDER_KEY_BYTES)) {
      return refusal("a key has at most " + DhtMessage.MAX_PROVIDER_KEY_BYTES + " bytes");
    }
    if (dht.members.isDead(server) && !dht.requests.isConnected(server.id())) {
      return refusal("the server has lately been unreachable");
    }
    return Futures.then(
        dht.requests.connect(server),
        connected -> {
          if (dht.transport.scopeOf(server.id()) == Scope.PUBLIC
              && !dht.transport.self().isOfUseTo(Scope.PUBLIC)) {
            return refusal("the node announces no address at which a public peer could reach it");
          }
          List<Multihash> usual = keys.stream().filter(CidKeys::passesAsCid).toList();
          List<Multihash> others = keys.stream().filter(key -> !CidKeys.passesAsCid(key)).toList();
          return Futures.then(
              send(dht, server, usual, Multihash::toBytes),
              taken ->
                  CidKeys.ifRefused(
                      send(dht, server, others, Multihash::toBytes),
                      () -> sendInCids(dht, server, others)));
        });
  }

  private static CompletableFuture<Void> send(
      Kademlia dht, Contact server, List<Multihash> keys, Function<Multihash, byte[]> form) {
    Providing providing = new Providing(dht, server, keys.stream().map(form).toList());
    providing.sendTogether(0);
    return providing.taken;
  }

  private static CompletableFuture<Void> sendInCids(
      Kademlia dht, Contact server, List<Multihash> keys) {
    return Futures.then(
        send(dht, server, keys, CidKeys::forRecord),
        taken -> confirm(dht.requests, server, dht.transport.self(), CidKeys.lookup(keys.get(0))));
  }

  private static CompletableFuture<Void> refusal(String cause) {
    return failedFuture(new IOException(cause));
  }

  private void sendTogether(int from) {
    if (from == keys.size()) {
      taken.complete(null);
      return;
    }
    int to = Math.min(keys.size(), from + RECORDS_PER_STREAM);
    List<DhtMessage> messages = new ArrayList<>(records(from, to));
    // A GET_PROVIDERS would prove more, but a cache would count it as demand.
    messages.add(DhtMessage.request(DhtMessage.FIND_NODE, server.id().toBytes()));
    step(
        Futures.then(
            requests.exchange(server, messages),
            reply -> Futures.check(!isFromPlainNabu(reply), "the server gave no receipt")),
        () -> sendTogether(to),
        failure -> {
          if (from == 0 && !(failure instanceof TimeoutException)) {
            step(confirm(0), () -> sendSingly(1), taken::completeExceptionally);
          } else {
            taken.completeExceptionally(failure);
          }
        });
  }

  /**
   * Nabu after v0.8.1 handles a stream's messages side by side, so it may reply before its reset,
   * and before it has dealt with the records. Asked for itself, it names one peer with no address.
   */
  private static boolean isFromPlainNabu(DhtMessage reply) {
    return reply.closer().size() == 1 && reply.closer().get(0).addresses().isEmpty();
  }

  private void sendSingly(int from) {
    if (from == keys.size()) {
      CompletableFuture<Void> last = from == 1 ? completedFuture(null) : confirm(from - 1);
      Futures.forward(last, taken);
      Futures.cancelWith(taken, last);
      return;
    }
    int to = Math.min(keys.size(), from + STREAMS_AT_ONCE);
    step(
        Futures.then(
            Futures.countSuccesses(
                records(from, to).stream().map(one -> requests.tell(server, one)).toList()),
            told -> Futures.check(told == to - from, "the server takes no more streams")),
        () -> sendSingly(to),
        taken::completeExceptionally);
  }

  private CompletableFuture<Void> confirm(int index) {
    return confirm(
        requests, server, self, DhtMessage.request(DhtMessage.GET_PROVIDERS, keys.get(index)));
  }

  private static CompletableFuture<Void> confirm(
      Requests requests, Contact server, Contact self, DhtMessage request) {
    return Futures.then(
        requests.exchange(server, List.of(request)),
        reply ->
            Futures.check(
                reply.providers().stream().anyMatch(named -> named.id().equals(self.id())),
                "the server did not keep the record"));
  }

  private List<DhtMessage> records(int from, int to) {
    return keys.subList(from, to).stream()
        .map(key -> new DhtMessage(DhtMessage.ADD_PROVIDER, key, List.of(), List.of(self)))
        .toList();
  }

  private void step(CompletableFuture<?> work, Runnable next, Consumer<Throwable> onFailure) {
    Futures.cancelWith(taken, work);
    Futures.when(
        work, done -> unlessEnded(next), failure -> unlessEnded(() -> onFailure.accept(failure)));
  }

  private void unlessEnded(Runnable action) {
    scheduler.execute(
        () -> {
          if (!taken.isDone()) {
            action.run();
          }
        });
  }
}
