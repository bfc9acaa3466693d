package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Context;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Gives each of a region's servers its keys, and tells which keys some server took. */
final class Delivery {
  private static final int KEYS_PER_CALL = 512;
  private static final int AT_ONCE = 2;
  private static final long TIMEOUT = TimeUnit.MINUTES.toNanos(1);

  private record Call(Provider server, List<Multihash> keys) {}

  private final Context context;
  private final Consumer<Set<Multihash>> done;
  private final Queue<Call> calls = new ArrayDeque<>();
  private final Set<Multihash> taken = new HashSet<>();
  private int running;

  private Delivery(Context context, Consumer<Set<Multihash>> done) {
    this.context = context;
    this.done = done;
  }

  static void start(
      Context context, Map<Provider, List<Multihash>> keysOf, Consumer<Set<Multihash>> done) {
    Delivery delivery = new Delivery(context, done);
    keysOf.forEach(
        (server, keys) -> {
          for (int from = 0; from < keys.size(); from += KEYS_PER_CALL) {
            int to = Math.min(keys.size(), from + KEYS_PER_CALL);
            delivery.calls.add(new Call(server, keys.subList(from, to)));
          }
        });
    delivery.proceed();
  }

  private void proceed() {
    while (running < AT_ONCE && !calls.isEmpty()) {
      Call call = calls.remove();
      running++;
      context.loop.call(
          () -> context.host.provideAt(call.server(), call.keys()),
          TIMEOUT,
          (unused, failure) -> {
            running--;
            if (failure == null) {
              taken.addAll(call.keys());
            } else {
              calls.removeIf(later -> later.server().equals(call.server()));
            }
            proceed();
          });
    }
    if (running == 0) {
      done.accept(taken);
    }
  }
}
