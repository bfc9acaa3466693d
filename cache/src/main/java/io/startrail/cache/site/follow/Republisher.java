package io.startrail.cache.site.follow;

import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.common.Backoff;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Puts a site's IPNS records back on the DHT: on a schedule, and when a lookup misses one. It asks
 * each DHT by itself, since a copy on the LAN or in this node would hide a loss in the public one.
 */
final class Republisher {
  /** Kubo's interval: servers come and go, and drop a value after two days at most. */
  private static final long REPUBLISH = Duration.ofHours(4).toNanos();

  private static final Duration CHECK_INTERVAL = Duration.ofMinutes(10);
  private static final long SHORTEST_CHECK_INTERVAL = Duration.ofSeconds(5).toNanos();

  private final Loop loop;
  private final Host host;
  private final LookupQueue lookups;
  private final InstantSource clock;
  private final Map<Name.Key, IpnsRecord> records;
  private final Backoff repairs = new Backoff(CHECK_INTERVAL);

  private boolean running;
  private boolean missing;
  private long nextCheck;
  private long earliestCheck;
  private long nextRepublish;

  /** The map is the caller's, who goes on changing it. */
  Republisher(
      Loop loop,
      Host host,
      LookupQueue lookups,
      InstantSource clock,
      Map<Name.Key, IpnsRecord> records) {
    this.loop = loop;
    this.host = host;
    this.lookups = lookups;
    this.clock = clock;
    this.records = records;
    nextRepublish = loop.now() + CHECK_INTERVAL.toNanos();
  }

  /** Whether the last check found a record missing from the public DHT. */
  boolean isAnyMissing() {
    return missing;
  }

  void checkSoon() {
    nextCheck = Math.min(nextCheck, Math.max(loop.now(), earliestCheck));
  }

  void tick() {
    if (!running && !records.isEmpty() && loop.now() >= nextCheck) {
      running = true;
      new Round().proceed();
    }
  }

  /** One check of all records, a lookup at a time. */
  private final class Round {
    private final Iterator<Name.Key> keys = List.copyOf(records.keySet()).iterator();
    private final boolean republishing = loop.now() >= nextRepublish;
    private boolean missedInPublic;
    private boolean missed;
    private boolean putFailed;

    void proceed() {
      while (keys.hasNext()) {
        Name.Key key = keys.next();
        IpnsRecord record = records.get(key);
        if (record != null && record.isValidAt(clock.instant())) {
          check(key.routingKey(), record.toBytes());
          return;
        }
      }
      end();
    }

    private void check(byte[] key, byte[] value) {
      lacks(
          Dht.PUBLIC,
          key,
          value,
          inPublic ->
              lacks(
                  Dht.LAN,
                  key,
                  value,
                  onLan -> {
                    missedInPublic |= inPublic;
                    missed |= inPublic || onLan;
                    if (inPublic || onLan || republishing) {
                      put(key, value);
                    } else {
                      proceed();
                    }
                  }));
    }

    /** A failed lookup is not a miss: if no server answers, none would take the record either. */
    private void lacks(Dht dht, byte[] key, byte[] value, Consumer<Boolean> then) {
      lookups.call(
          () -> host.getValues(dht, key),
          (values, failure) ->
              then.accept(
                  values != null
                      && values.stream().noneMatch(found -> Arrays.equals(found, value))));
    }

    private void put(byte[] key, byte[] value) {
      lookups.call(
          () -> host.putValue(key, value),
          (unused, failure) -> {
            putFailed |= failure != null;
            proceed();
          });
    }

    private void end() {
      long now = loop.now();
      running = false;
      missing = missedInPublic;
      if (republishing && !putFailed) {
        nextRepublish = now + REPUBLISH;
      }
      // Only the next lookup shows whether a put has worked.
      if (missed || putFailed) {
        earliestCheck = now + repairs.fail();
        nextCheck = earliestCheck;
      } else {
        repairs.reset();
        earliestCheck = now + SHORTEST_CHECK_INTERVAL;
        nextCheck = Math.min(now + CHECK_INTERVAL.toNanos(), nextRepublish);
      }
    }
  }
}
