package io.startrail.cache.site;

import io.startrail.cache.port.Dht;
import io.startrail.common.Backoff;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Puts a site's IPNS records back on the DHT: on a schedule, and when a lookup misses one. It asks
 * each DHT by itself, since a copy on the LAN or in this node would hide a loss in the public one.
 */
final class RecordUpkeep {
  /** Kubo's interval: servers come and go, and drop a value after two days at most. */
  private static final long REPUBLISH = Duration.ofHours(4).toNanos();

  private static final Duration INTERVAL = Duration.ofMinutes(10);
  private static final long SHORTEST_INTERVAL = Duration.ofSeconds(5).toNanos();

  private final Services services;
  private final Map<Name.Key, IpnsRecord> records;
  private final Backoff repairs = new Backoff(INTERVAL);
  private boolean running;
  private boolean missing;
  private long nextCheck;
  private long restUntil;
  private long nextRepublish;

  RecordUpkeep(Services services, Map<Name.Key, IpnsRecord> records) {
    this.services = services;
    this.records = records;
    nextRepublish = services.now() + INTERVAL.toNanos();
  }

  boolean isMissing() {
    return missing;
  }

  void checkSoon() {
    nextCheck = Math.min(nextCheck, Math.max(services.now(), restUntil));
  }

  void tick() {
    if (!running && !records.isEmpty() && services.now() >= nextCheck) {
      running = true;
      new Round().proceed();
    }
  }

  /** Goes through the records one call at a time. */
  private final class Round {
    private final Iterator<Name.Key> keys = List.copyOf(records.keySet()).iterator();
    private final boolean republishing = services.now() >= nextRepublish;
    private boolean missedInPublic;
    private boolean missed;
    private boolean putFailed;

    void proceed() {
      while (keys.hasNext()) {
        Name.Key key = keys.next();
        IpnsRecord record = records.get(key);
        if (record != null && record.isValidAt(services.clock().instant())) {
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

    /** A DHT in which nobody answers would take nothing either. */
    private void lacks(Dht dht, byte[] key, byte[] value, Consumer<Boolean> then) {
      services
          .lookups()
          .call(
              () -> services.host().getValues(dht, key),
              (values, failure) ->
                  then.accept(
                      values != null
                          && values.stream().noneMatch(found -> Arrays.equals(found, value))));
    }

    private void put(byte[] key, byte[] value) {
      services
          .lookups()
          .call(
              () -> services.host().putValue(key, value),
              (unused, failure) -> {
                putFailed |= failure != null;
                proceed();
              });
    }

    private void end() {
      long now = services.now();
      running = false;
      missing = missedInPublic;
      if (republishing && !putFailed) {
        nextRepublish = now + REPUBLISH;
      }
      // Only the next lookup shows whether a put has worked.
      if (missed || putFailed) {
        restUntil = now + repairs.fail();
        nextCheck = restUntil;
      } else {
        repairs.reset();
        restUntil = now + SHORTEST_INTERVAL;
        nextCheck = Math.min(now + INTERVAL.toNanos(), nextRepublish);
      }
    }
  }
}
