package io.startrail.cache.site.follow;

import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Notices when a key's sequence has started again. That happens when a publisher moves its key to a
 * new node while the DHT lacks its record. Everything that it then publishes loses to the old
 * record, which the cache has kept.
 *
 * <p>A record does not say when it was signed, so that is told from its expiry.
 */
final class KeyHistory {
  /** What Kubo gives a record unless told otherwise. */
  private static final Duration USUAL_LIFETIME = Duration.ofDays(2);

  private static final Duration CLOCK_ERROR = Duration.ofHours(1);

  private final Name.Key key;
  private final ExpiryWatch expiry = new ExpiryWatch();
  private IpnsRecord kept;

  /** A time at which the kept record had been signed. */
  private Instant keptSince;

  /** Of the kept record, and of all that were seen before it or with it. */
  private Instant latestExpiry;

  private @Nullable IpnsRecord newerButOutranked;

  KeyHistory(Name.Key key, IpnsRecord kept, Instant since) {
    this.key = key;
    this.kept = kept;
    keptSince = since;
    latestExpiry = kept.expiry();
  }

  IpnsRecord kept() {
    return kept;
  }

  /** A lookup has found these valid records, of which this one is to be kept. */
  void keep(IpnsRecord best, List<IpnsRecord> found, Instant now) {
    expiry.onSeen(best, !best.equals(kept), now);
    if (!best.equals(kept)) {
      kept = best;
      keptSince = now;
      newerButOutranked = null;
      found.forEach(this::noteExpiry);
    }
    noticeNewer(found, now);
  }

  void noteExpiry(IpnsRecord earlier) {
    latestExpiry = earlier.expiry().isAfter(latestExpiry) ? earlier.expiry() : latestExpiry;
  }

  /** Returns whether one of these valid records was signed after the kept one, and loses to it. */
  boolean noticeNewer(List<IpnsRecord> found, Instant now) {
    IpnsRecord newer =
        found.stream()
            .filter(record -> IpnsRecord.OLDEST_FIRST.compare(record, kept) < 0)
            .filter(record -> !record.value().equals(kept.value()) && isSignedLater(record, now))
            .max(IpnsRecord.OLDEST_FIRST)
            .orElse(null);
    newerButOutranked = newer == null ? newerButOutranked : newer;
    return newer != null;
  }

  Duration longestWait(Instant now) {
    return expiry.longestWait(kept, now);
  }

  Stream<String> problems(Instant now) {
    return Stream.of(sequenceProblem(now), expiry.problem(key, kept, now))
        .flatMap(Stream::ofNullable);
  }

  /** It lasts although the DHT may have lost the newer record, as the publisher's node has not. */
  private @Nullable String sequenceProblem(Instant now) {
    IpnsRecord newer = newerButOutranked;
    if (newer == null || !newer.isValidAt(now) || !kept.isValidAt(now)) {
      return null;
    }
    String sequence = Long.toUnsignedString(kept.sequence());
    String comparison =
        newer.sequence() == kept.sequence()
            ? "the same sequence as the one that is followed (%s), and expires sooner"
                .formatted(sequence)
            : "a lower sequence (%s) than the one that is followed (%s)"
                .formatted(Long.toUnsignedString(newer.sequence()), sequence);
    ContentPath value = newer.value();
    return ("a newer record of %s has %s, so it is passed over. If the publisher's key has moved to"
            + " a new node, run there: ipfs name publish --key=%s --sequence=%s %s")
        .formatted(
            key,
            comparison,
            key.toString().substring("/ipns/".length()),
            Long.toUnsignedString(kept.sequence() + 1),
            // A path may hold anything, and this is pasted into a shell.
            value.name() + (value.segments().isEmpty() ? "" : "/PATH"));
  }

  /**
   * A record that outlasts all earlier ones is newer. If those were made to last long, so is one
   * whose usual lifetime would have begun after the kept one was signed.
   */
  private boolean isSignedLater(IpnsRecord record, Instant now) {
    Instant usualExpiry = now.plus(USUAL_LIFETIME).plus(CLOCK_ERROR);
    return record.expiry().isAfter(latestExpiry)
        || (latestExpiry.isAfter(usualExpiry)
            && record.expiry().isAfter(keptSince.plus(USUAL_LIFETIME))
            && record.expiry().isBefore(usualExpiry));
  }
}
