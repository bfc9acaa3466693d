package io.startrail.cache.site.sign;

import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.SigningKey;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How long records last, when they are renewed, and what their expiry tells of their age. */
final class Lifetimes {
  /** While this cache is down, those that follow the name can keep it alive for so long. */
  private static final Duration OURS = Duration.ofDays(365);

  /** A reader may stay with the old version for so long after a deploy. */
  private static final Duration TTL = Duration.ofMinutes(1);

  private static final Duration RENEW_OURS_AFTER = Duration.ofDays(7);
  private static final Duration KUBOS = Duration.ofDays(2);

  /** A Kubo that is online renews its record long before this little is left. */
  private static final Duration RENEW_OTHERS_WITHIN = Duration.ofDays(1);

  private Lifetimes() {}

  static IpnsRecord sign(SigningKey key, ContentPath value, long sequence, Instant now) {
    return IpnsRecord.sign(key, value, sequence, now.plus(OURS), TTL);
  }

  static boolean isDueForRenewal(IpnsRecord record, Instant now) {
    Duration margin = record.ttl().equals(TTL) ? OURS.minus(RENEW_OURS_AFTER) : RENEW_OTHERS_WITHIN;
    return record.expiry().isBefore(now.plus(margin));
  }

  static boolean looksSignedByACache(IpnsRecord record, Instant now) {
    return record.ttl().equals(TTL) && hasMostLeftOf(OURS, record, now);
  }

  /** A record does not say when it was signed. Null unless it seems to have a usual lifetime. */
  static @Nullable Instant signingTimeOf(IpnsRecord record, Instant now) {
    if (looksSignedByACache(record, now)) {
      return record.expiry().minus(OURS);
    }
    return hasMostLeftOf(KUBOS, record, now) ? record.expiry().minus(KUBOS) : null;
  }

  private static boolean hasMostLeftOf(Duration lifetime, IpnsRecord record, Instant now) {
    return record.isValidAt(now.plus(lifetime.dividedBy(2)));
  }
}
