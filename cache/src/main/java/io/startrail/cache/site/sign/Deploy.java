package io.startrail.cache.site.sign;

import io.startrail.bitswap.Cid;
import io.startrail.names.IpnsRecord;
import java.time.Duration;
import java.time.Instant;

/**
 * The last time that this cache was told to move a name. It decides what happens when another
 * holder of the key turns out to have signed a higher record with another value.
 */
record Deploy(Cid root, Instant time, Standing standing) {
  private static final Duration CLOCK_ERROR = Duration.ofMinutes(1);
  private static final Duration SOON = Duration.ofMinutes(10);

  enum Standing {
    /** No lookup has been answered since, so a higher record may have been out there all along. */
    UNCHECKED,
    /** A lookup that began after it was published found nothing higher. */
    CHECKED,
    /** The name has followed a record that may be older, which the operator must hear of. */
    DISPLACED
  }

  enum Rival {
    OLDER,
    NEWER,
    UNKNOWN
  }

  Deploy with(Standing changed) {
    return new Deploy(root, time, changed);
  }

  /** Tells whether a record that outranks this deploy's came before it or after. */
  Rival judge(IpnsRecord ours, IpnsRecord rival, Instant now) {
    if (!rival.isValidAt(time)) {
      return Rival.OLDER;
    }
    boolean checked = standing == Standing.CHECKED;
    // This needs no clock, so it goes first.
    if (checked && rival.sequence() == ours.sequence() + 1) {
      return Rival.NEWER;
    }
    Instant signed = Lifetimes.signingTimeOf(rival, now);
    if (signed != null && signed.isBefore(time.minus(CLOCK_ERROR))) {
      return Rival.OLDER;
    }
    // A Kubo that comes back online signs its old value afresh, so a late signature proves nothing.
    // A cache does so too, but too seldom for that to fall in the minutes after this deploy.
    boolean soonAfter = now.isBefore(time.plus(SOON));
    return Lifetimes.looksSignedByACache(rival, now) && (checked || soonAfter)
        ? Rival.NEWER
        : Rival.UNKNOWN;
  }
}
