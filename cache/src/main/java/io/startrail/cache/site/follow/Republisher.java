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
import java.util.function.Consumer;

/**
 * Puts a site's IPNS records back on the DHT: on a schedule, and when a lookup misses one. It asks
 * each DHT by itself, since a copy on the LAN or in this node would hide a loss in the public one.
 */
final class Republisher {
  /** What has become of a record in one DHT. */
  private enum Finding {
    NO_LOSS,
    LOST,
    /** It is gone, and the publisher has since signed one that ranks below it. */
    REPLACED
  }

  /** Kubo's interval: servers come and go, and drop a value after two days at most. */
  private static final long REPUBLISH = Duration.ofHours(4).toNanos();

  private static final Duration CHECK_INTERVAL = Duration.ofMinutes(10);
  private static final long SHORTEST_CHECK_INTERVAL = Duration.ofSeconds(5).toNanos();

  private final Loop loop;
  private final Host host;
  private final LookupQueue lookups;
  private final InstantSource clock;
  private final IpnsRecords records;
  private final Backoff repairs = new Backoff(CHECK_INTERVAL);

  private boolean running;
  private boolean missing;
  private long nextCheck;
  private long earliestCheck;
  private long nextRepublish;

  Republisher(Loop loop, Host host, LookupQueue lookups, InstantSource clock, IpnsRecords records) {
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
    if (!running && loop.now() >= nextCheck && !records.all().isEmpty()) {
      running = true;
      new Round().proceed();
    }
  }

  /** One check of all records, a lookup at a time. */
  private final class Round {
    private final Iterator<Name.Key> keys = records.all().keySet().iterator();
    private final boolean republishing = loop.now() >= nextRepublish;
    private boolean missedInPublic;
    private boolean missed;
    private boolean putFailed;

    void proceed() {
      while (keys.hasNext()) {
        Name.Key key = keys.next();
        IpnsRecord record = records.all().get(key);
        if (record != null && record.isValidAt(clock.instant())) {
          byte[] value = record.toBytes();
          look(
              Dht.PUBLIC,
              key,
              value,
              inPublic -> look(Dht.LAN, key, value, onLan -> repair(key, value, inPublic, onLan)));
          return;
        }
      }
      end();
    }

    /** A failed lookup is not a miss: if no server answers, none would take the record either. */
    private void look(Dht dht, Name.Key key, byte[] value, Consumer<Finding> then) {
      lookups.call(
          () -> host.getValues(dht, key.routingKey()),
          (values, failure) -> {
            boolean newer = values != null && records.noticeNewer(key, values);
            if (values == null || values.stream().anyMatch(found -> Arrays.equals(found, value))) {
              then.accept(Finding.NO_LOSS);
            } else {
              then.accept(newer ? Finding.REPLACED : Finding.LOST);
            }
          });
    }

    private void repair(Name.Key key, byte[] value, Finding inPublic, Finding onLan) {
      if (inPublic == Finding.REPLACED || onLan == Finding.REPLACED) {
        // The kept record would win, and take every reader back to the old site.
        proceed();
        return;
      }
      boolean lost = inPublic == Finding.LOST || onLan == Finding.LOST;
      missedInPublic |= inPublic == Finding.LOST;
      missed |= lost;
      if (lost || republishing) {
        put(key.routingKey(), value);
      } else {
        proceed();
      }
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
