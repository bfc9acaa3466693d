package io.startrail.cache.site.follow;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The newest IPNS record of each key that a site's name leads through. Keeping them means that an
 * older record cannot roll the site back, and that they can be republished for an absent publisher.
 */
final class IpnsRecords {
  private static final int MOST_CANDIDATES = 64;
  private static final int MOST_KEYS = 32;

  private final InstantSource clock;
  private final Map<Name.Key, IpnsRecord> records;
  private final Republisher republisher;

  IpnsRecords(
      Loop loop,
      Host host,
      LookupQueue lookups,
      InstantSource clock,
      Map<Name.Key, IpnsRecord> saved) {
    this.clock = clock;
    records = new HashMap<>(saved);
    republisher = new Republisher(loop, host, lookups, clock, records);
  }

  Map<Name.Key, IpnsRecord> all() {
    return Map.copyOf(records);
  }

  /**
   * Takes in what the DHT gave, and returns the newest valid record that has ever been seen. Throws
   * {@link MalformedException}, with the cause, if there is none.
   */
  IpnsRecord keepNewest(Name.Key key, List<byte[]> candidates) {
    Instant now = clock.instant();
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
    republisher.checkSoon();
    return best;
  }

  void retain(Set<Name> names) {
    records.keySet().retainAll(names);
  }

  /** Whether the public DHT lacked one of the records when it last answered, or one has expired. */
  boolean isAnyMissing() {
    return republisher.isAnyMissing()
        || records.values().stream().anyMatch(record -> !record.isValidAt(clock.instant()));
  }

  void tick() {
    republisher.tick();
  }

  private static String expired(IpnsRecord record) {
    return "its record expired at %s, and only its publisher can sign a new one"
        .formatted(record.expiry());
  }
}
