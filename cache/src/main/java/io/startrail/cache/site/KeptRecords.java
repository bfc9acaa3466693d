package io.startrail.cache.site;

import io.startrail.bitswap.MalformedException;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The newest IPNS record of each key on a site's way, kept alive on the DHT while it is valid. */
final class KeptRecords {
  /** Kubo's interval: servers come and go, and drop a value after two days at most. */
  private static final long REPUBLISH = TimeUnit.HOURS.toNanos(4);

  private static final long RETRY = TimeUnit.MINUTES.toNanos(1);
  private static final int MOST_CANDIDATES = 64;
  private static final int MOST_KEYS = 32;

  private final Services services;
  private final Map<Name.Key, IpnsRecord> records;
  private long nextPut;
  private long restUntil;
  private boolean putting;

  KeptRecords(Services services, Map<Name.Key, IpnsRecord> saved) {
    this.services = services;
    this.records = new HashMap<>(saved);
    this.nextPut = services.now() + RETRY;
  }

  Map<Name.Key, IpnsRecord> all() {
    return Map.copyOf(records);
  }

  /**
   * Takes in what the DHT gave, and returns the newest valid record that has ever been seen. Throws
   * {@link MalformedException}, with the cause, if there is none.
   */
  IpnsRecord newest(Name.Key key, List<byte[]> candidates) {
    Instant now = services.clock().instant();
    IpnsRecord kept = records.get(key);
    IpnsRecord best = kept != null && kept.isValidAt(now) ? kept : null;
    String cause = kept == null ? "the DHT has no record of it" : expired(kept);
    for (byte[] bytes : candidates.subList(0, Math.min(candidates.size(), MOST_CANDIDATES))) {
      try {
        IpnsRecord record = IpnsRecord.verify(key, bytes);
        if (!record.isValidAt(now)) {
          cause = expired(record);
        } else if (best == null || IpnsRecord.OLDEST_FIRST.compare(record, best) > 0) {
          best = record;
        }
      } catch (MalformedException e) {
        cause = kept == null ? "its record is not valid: " + e.getMessage() : cause;
      }
    }
    if (best == null) {
      throw new MalformedException(cause);
    }
    if (kept != null || records.size() < MOST_KEYS) {
      records.put(key, best);
    }
    byte[] wire = best.toBytes();
    if (candidates.stream().noneMatch(found -> Arrays.equals(found, wire))) {
      nextPut = services.now();
    }
    return best;
  }

  void retain(Set<Name> names) {
    records.keySet().retainAll(names);
  }

  void tick() {
    if (!putting && services.now() >= Math.max(nextPut, restUntil)) {
      nextPut = services.now() + REPUBLISH;
      restUntil = services.now() + RETRY;
      put(List.copyOf(records.keySet()));
    }
  }

  private void put(List<Name.Key> keys) {
    putting = !keys.isEmpty();
    if (!putting) {
      return;
    }
    Name.Key key = keys.get(0);
    List<Name.Key> rest = keys.subList(1, keys.size());
    IpnsRecord record = records.get(key);
    if (record == null || !record.isValidAt(services.clock().instant())) {
      put(rest);
      return;
    }
    services
        .lookups()
        .call(
            () -> services.context().host.putValue(key.routingKey(), record.toBytes()),
            (unused, failure) -> {
              if (failure != null) {
                nextPut = services.now() + RETRY;
              }
              put(rest);
            });
  }

  private static String expired(IpnsRecord record) {
    return "its record expired at %s, and only its publisher can sign a new one"
        .formatted(record.expiry());
  }
}
