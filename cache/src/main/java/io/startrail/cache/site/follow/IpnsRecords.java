package io.startrail.cache.site.follow;

import static java.util.stream.Collectors.toUnmodifiableMap;

import io.startrail.bitswap.MalformedException;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The newest IPNS record of each key that a site's name leads through. Keeping them means that an
 * older record cannot roll the site back, and that they can be republished for an absent publisher.
 */
final class IpnsRecords {
  private record Found(List<IpnsRecord> valid, String whyNone) {}

  private static final int MOST_CANDIDATES = 64;
  private static final int MOST_KEYS = 32;

  private final InstantSource clock;
  private final OwnNames own;
  private final Map<Name.Key, KeyHistory> keys = new HashMap<>();

  /** The saved records had been seen by the given time. */
  IpnsRecords(
      InstantSource clock,
      OwnNames own,
      Map<Name.Key, IpnsRecord> saved,
      @Nullable Instant seenBy) {
    this.clock = clock;
    this.own = own;
    Instant since = seenBy == null ? clock.instant() : seenBy;
    saved.forEach((key, record) -> keys.put(key, new KeyHistory(key, record, since)));
  }

  Map<Name.Key, IpnsRecord> all() {
    return keys.entrySet().stream()
        .collect(toUnmodifiableMap(Map.Entry::getKey, entry -> entry.getValue().kept()));
  }

  /**
   * Takes in what a lookup gave, and returns the newest valid record that has ever been seen.
   * Throws {@link MalformedException}, with the cause, if there is none.
   */
  IpnsRecord keepNewest(Name.Key key, List<byte[]> candidates, String whyNoCandidate) {
    Instant now = clock.instant();
    KeyHistory history = keys.get(key);
    IpnsRecord kept = history == null ? null : history.kept();
    Found found =
        candidates.isEmpty() ? new Found(List.of(), whyNoCandidate) : sortOut(key, candidates);
    IpnsRecord best =
        Stream.concat(found.valid.stream(), Stream.ofNullable(kept))
            .filter(record -> record.isValidAt(now))
            .max(IpnsRecord.OLDEST_FIRST)
            .orElseThrow(
                () -> new MalformedException(kept == null ? found.whyNone : expired(kept)));
    if (history != null) {
      history.keep(best, found.valid, now);
    } else if (keys.size() < MOST_KEYS) {
      KeyHistory begun = new KeyHistory(key, best, now);
      found.valid.forEach(begun::noteExpiry);
      begun.keep(best, List.of(), now);
      keys.put(key, begun);
    }
    return best;
  }

  @Nullable IpnsRecord kept(Name.Key key) {
    KeyHistory history = keys.get(key);
    return history == null ? null : history.kept();
  }

  /** Takes in a record that came without a lookup. Returns whether it is the kept one from now. */
  boolean adopt(Name.Key key, IpnsRecord record) {
    Instant now = clock.instant();
    KeyHistory history = keys.get(key);
    if (!record.isValidAt(now)) {
      return false;
    } else if (history == null) {
      return keys.size() < MOST_KEYS && keys.put(key, new KeyHistory(key, record, now)) == null;
    }
    IpnsRecord kept = history.kept();
    if (kept.isValidAt(now) && IpnsRecord.OLDEST_FIRST.compare(record, kept) <= 0) {
      return false;
    }
    history.keep(record, List.of(record), now);
    return true;
  }

  /** Whether the DHT gave a record that is newer than the kept one, although it loses to it. */
  boolean noticeNewer(Name.Key key, List<byte[]> candidates) {
    KeyHistory history = keys.get(key);
    return history != null
        && !own.signs(key)
        && history.noticeNewer(sortOut(key, candidates).valid, clock.instant());
  }

  void retain(Set<Name> names) {
    keys.keySet().retainAll(names);
  }

  /** How soon to look again, to learn in time whether the records are being renewed. */
  Stream<Duration> longestWaits() {
    return keys.values().stream().map(key -> key.longestWait(clock.instant()));
  }

  boolean hasAnyExpired() {
    return keys.values().stream().anyMatch(key -> !key.kept().isValidAt(clock.instant()));
  }

  Stream<String> problems() {
    return keys.entrySet().stream()
        .filter(entry -> !own.signs(entry.getKey()))
        .flatMap(entry -> entry.getValue().problems(clock.instant()));
  }

  /** The candidates that the key has signed. Tells why each of the others is none. */
  static List<IpnsRecord> verify(
      Name.Key key, List<byte[]> candidates, Consumer<String> onRefused) {
    List<IpnsRecord> signed = new ArrayList<>();
    for (byte[] bytes : candidates.subList(0, Math.min(candidates.size(), MOST_CANDIDATES))) {
      try {
        signed.add(IpnsRecord.verify(key, bytes));
      } catch (MalformedException e) {
        onRefused.accept("its record is not valid: " + e.getMessage());
      }
    }
    return signed;
  }

  private Found sortOut(Name.Key key, List<byte[]> candidates) {
    List<IpnsRecord> valid = new ArrayList<>();
    List<String> causes = new ArrayList<>(List.of(""));
    for (IpnsRecord record : verify(key, candidates, causes::add)) {
      if (record.isValidAt(clock.instant())) {
        valid.add(record);
      } else {
        causes.add(expired(record));
      }
    }
    return new Found(valid, causes.get(causes.size() - 1));
  }

  private static String expired(IpnsRecord record) {
    return "its record expired at %s, and only its publisher can sign a new one"
        .formatted(record.expiry());
  }
}
