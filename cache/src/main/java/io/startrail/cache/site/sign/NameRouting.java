package io.startrail.cache.site.sign;

import io.startrail.cache.port.Host;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.RecordLookup;
import io.startrail.common.Backoff;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One own name on the network. It puts each new record out, and looks for those that other holders
 * of the key have signed. Once a record is out, the site's follower keeps it there.
 */
final class NameRouting {
  private static final long BETWEEN_LOOKUPS = Duration.ofMinutes(5).toNanos();

  /** Longer than the above, so that the lookups on schedule spare every deploy its own. */
  private static final long RECENT = Duration.ofMinutes(6).toNanos();

  /** A deploy waits no longer for a lookup. What that finds later is still dealt with. */
  private static final long PATIENCE = Duration.ofSeconds(10).toNanos();

  private static final Duration LONGEST_RETRY = Duration.ofSeconds(30);

  private final Loop loop;
  private final Host host;
  private final LookupQueue puts;
  private final RecordLookup lookup;
  private final Name.Key name;
  private final Consumer<IpnsRecord> onFound;
  private final Backoff lookupRetries = new Backoff(LONGEST_RETRY);
  private final Backoff putRetries = new Backoff(LONGEST_RETRY);

  private @Nullable CompletableFuture<Boolean> running;
  private long nextLookup;
  private long informedUntil;
  private @Nullable IpnsRecord newest;
  private @Nullable IpnsRecord checked;
  private @Nullable IpnsRecord put;
  private boolean putting;
  private long nextPut;

  NameRouting(
      Loop loop,
      Host host,
      LookupQueue puts,
      RecordLookup lookup,
      Name.Key name,
      Consumer<IpnsRecord> onFound) {
    this.loop = loop;
    this.host = host;
    this.puts = puts;
    this.lookup = lookup;
    this.name = name;
    this.onFound = onFound;
  }

  /** The key has just been made, so nobody can have a record of it. */
  void assumeUnknown() {
    informedUntil = loop.now() + RECENT;
  }

  /** Completes once the name has been looked up recently, or that has failed or takes too long. */
  CompletableFuture<Boolean> catchUp() {
    if (loop.now() < informedUntil) {
      return CompletableFuture.completedFuture(true);
    }
    CompletableFuture<Boolean> ended = (running == null ? lookUp() : running).copy();
    loop.at(loop.now() + PATIENCE, () -> ended.complete(false));
    return ended;
  }

  /** Whether a lookup has been answered that began after this record was put out. */
  boolean hasLookedSince(IpnsRecord record) {
    return record.equals(checked);
  }

  void lookUpNow() {
    nextLookup = 0;
  }

  void publish(IpnsRecord record) {
    newest = record;
    nextPut = 0;
    putRetries.reset();
  }

  boolean isPublishing(IpnsRecord record) {
    return record.equals(newest);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Only a deploy waits for a lookup.
  void tick() {
    IpnsRecord record = newest;
    if (record != null && !record.equals(put) && !putting && loop.now() >= nextPut) {
      put(record);
    }
    if (running == null && loop.now() >= nextLookup) {
      lookUp();
    }
  }

  private CompletableFuture<Boolean> lookUp() {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    // The node's own copy answers too, so only a put shows that any server is in reach.
    IpnsRecord before = put;
    boolean mayBeAlone = newest != null && !newest.equals(put);
    running = ended;
    nextLookup = Long.MAX_VALUE;
    lookup.find(
        name,
        found -> {
          long wait = BETWEEN_LOOKUPS;
          found.signedBy(name).forEach(onFound);
          if (found.isAnswered() && !mayBeAlone) {
            lookupRetries.reset();
            informedUntil = loop.now() + RECENT;
            checked = before;
          } else {
            wait = lookupRetries.fail();
          }
          running = null;
          nextLookup = Math.min(nextLookup, loop.now() + wait);
          loop.tickBy(loop.now());
          ended.complete(found.isAnswered());
        });
    return ended;
  }

  private void put(IpnsRecord record) {
    putting = true;
    puts.call(
        () -> host.putValue(name.routingKey(), record.toBytes()),
        (unused, failure) -> {
          putting = false;
          // Servers refuse a record if they hold a higher one, so a failure is worth a look too.
          lookUpNow();
          if (failure == null) {
            put = record;
          } else if (record.equals(newest)) {
            nextPut = loop.now() + putRetries.fail();
          }
          loop.tickBy(loop.now());
        });
  }
}
