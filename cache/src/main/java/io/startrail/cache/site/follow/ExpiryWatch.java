package io.startrail.cache.site.follow;

import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Warns a day before a key's record expires. A Kubo that is online never lets it come to that: it
 * renews its 48 hours every four. A publisher that is seen to renew with a shorter lifetime would
 * always be warned of, so for it the warning comes when a quarter of that is left.
 */
final class ExpiryWatch {
  private static final Duration USUAL_NOTICE = Duration.ofDays(1);
  private static final Duration SHORT_LIFETIME = Duration.ofHours(36);

  /** Near the expiry, a renewal is looked for this often, whatever the TTL. */
  private static final Duration CLOSE_WATCH = Duration.ofHours(1);

  private Duration notice = USUAL_NOTICE;

  /** When the network last had its say on the record. Null since the start. */
  private @Nullable Instant lastSeen;

  /** A lookup, or a sibling, has given this as the newest record. */
  void onSeen(IpnsRecord record, boolean isNew, Instant now) {
    if (isNew) {
      // What is left of a record tells its lifetime only if it cannot have been signed long ago.
      boolean isFresh =
          lastSeen != null && now.isBefore(lastSeen.plus(CLOSE_WATCH.multipliedBy(2)));
      Duration left = Duration.between(now, record.expiry());
      if (left.compareTo(SHORT_LIFETIME) >= 0) {
        notice = USUAL_NOTICE;
      } else if (isFresh) {
        notice = left.dividedBy(4);
      }
    }
    lastSeen = now;
  }

  /**
   * The longest wait for the next lookup. One comes before the warning, so that it is not stale.
   */
  Duration longestWait(IpnsRecord record, Instant now) {
    Duration watch = Collections.min(List.of(CLOSE_WATCH, notice));
    Duration untilWatch = Duration.between(now, record.expiry().minus(SHORT_LIFETIME));
    return Collections.max(List.of(watch, untilWatch));
  }

  /** Once it has expired, the name's failing lookups say so. */
  @Nullable String problem(Name.Key key, IpnsRecord record, Instant now) {
    if (!record.isValidAt(now) || record.isValidAt(now.plus(notice))) {
      return null;
    }
    return ("the record of %s expires at %s, and readers will not find the site then. Bring its"
            + " publisher online, or publish again with a longer --lifetime, or give this cache the"
            + " key to renew it with: startrail sites add LABEL --key FILE")
        .formatted(key, record.expiry().truncatedTo(ChronoUnit.SECONDS));
  }
}
