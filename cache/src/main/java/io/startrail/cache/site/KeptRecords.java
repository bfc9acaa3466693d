package io.startrail.cache.site;

import io.startrail.bitswap.MalformedException;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The newest IPNS record of each key on a site's way, kept alive on the DHT while it is valid. */
final class KeptRecords {
  private static final int MOST_CANDIDATES = 64;
  private static final int MOST_KEYS = 32;

  private final Services services;
  private final Map<Name.Key, IpnsRecord> records;
  private final RecordUpkeep upkeep;

  KeptRecords(Services services, Map<Name.Key, IpnsRecord> saved) {
    this.services = services;
    this.records = new HashMap<>(saved);
    this.upkeep = new RecordUpkeep(services, records);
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
    upkeep.checkSoon();
    return best;
  }

  void retain(Set<Name> names) {
    records.keySet().retainAll(names);
  }

  /** Whether the public DHT lacked one of the records when it last answered, or one has expired. */
  boolean areMissing() {
    return upkeep.isMissing()
        || records.values().stream()
            .anyMatch(record -> !record.isValidAt(services.clock().instant()));
  }

  void tick() {
    upkeep.tick();
  }

  private static String expired(IpnsRecord record) {
    return "its record expired at %s, and only its publisher can sign a new one"
        .formatted(record.expiry());
  }
}
