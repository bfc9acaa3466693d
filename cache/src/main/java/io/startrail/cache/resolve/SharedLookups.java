package io.startrail.cache.resolve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.cache.resolve.NameAnswer.Status;
import io.startrail.cache.run.Loop;
import io.startrail.common.Futures;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gives a name's kept answer, or else that of the one lookup which all its askers share. Only a new
 * lookup goes to the loop's thread. Thread-safe.
 */
final class SharedLookups {
  /** An asker who has left is remembered until the answer comes, so they too are counted. */
  static final int MOST_ASKERS = 4096;

  private static final class Open {
    final CompletableFuture<NameAnswer<Link>> answer = new CompletableFuture<>();
    int askers = 1;
  }

  private final Loop loop;
  private final KeptAnswers kept;
  private final LinkLookup lookup;
  private final LookupQuotas quotas;
  private final Map<Name, Open> open = new HashMap<>();

  SharedLookups(Loop loop, KeptAnswers kept, LinkLookup lookup) {
    this.loop = loop;
    this.kept = kept;
    this.lookup = lookup;
    quotas = new LookupQuotas(loop.ticker());
  }

  /** Cancelling the result leaves the lookup to the other askers. */
  CompletableFuture<NameAnswer<Link>> find(Name name, @Nullable InetAddress client) {
    Open begun;
    synchronized (open) {
      NameAnswer<Link> known = kept.fresh(name);
      if (known != null) {
        return completedFuture(known);
      }
      Open running = open.get(name);
      // A lookup may run on after it has answered, and then that answer is no longer fresh.
      boolean awaited = running != null && !running.answer.isDone();
      if (running != null && awaited && running.askers < MOST_ASKERS) {
        running.askers++;
        return running.answer.copy();
      }
      if (awaited || !quotas.tryBegin(client)) {
        return completedFuture(busy(name));
      }
      begun = new Open();
      open.put(name, begun);
    }
    run(name, client, begun);
    return begun.answer.copy();
  }

  private void run(Name name, @Nullable InetAddress client, Open begun) {
    CompletableFuture<Boolean> ended =
        loop.ask(
            result ->
                lookup.start(
                    name,
                    answer -> {
                      kept.put(name, answer);
                      begun.answer.complete(answer);
                    },
                    () -> result.complete(true)));
    Futures.after(
        ended,
        () -> {
          synchronized (open) {
            open.remove(name, begun);
          }
          quotas.end(client);
          // Only a loop that is stopped or overloaded ends a lookup without an answer.
          begun.answer.complete(busy(name));
        });
  }

  private static NameAnswer<Link> busy(Name name) {
    return NameAnswer.none(Status.BUSY, name + " was not looked up: there are too many lookups");
  }
}
