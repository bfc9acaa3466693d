package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import java.util.Locale;

/** Words the refusals that several steps of an upload can come to. */
final class Refusals {
  private Refusals() {}

  static Refused ofDisk(Throwable failure) {
    return ofDisk(Messages.escape(Failures.describe(failure)));
  }

  static Refused ofDisk(String cause) {
    return new Refused(Refused.Reason.UNAVAILABLE, "the cache cannot use its disk: " + cause);
  }

  static Refused denied(String what) {
    return new Refused(Refused.Reason.DENIED, what + " is on a denylist of this cache");
  }

  static Refused noSuchPin() {
    return new Refused(Refused.Reason.NOT_FOUND, "there is no such pin");
  }

  static Refused incomplete(Cid missing) {
    return new Refused(
        Refused.Reason.INCOMPLETE, "it is incomplete: the block " + missing + " is missing");
  }

  static Refused overQuota(long quota) {
    return new Refused(
        Refused.Reason.OVER_QUOTA,
        "it does not fit the token's quota of %s beside the token's other pins"
            .formatted(megabytes(quota)));
  }

  static String megabytes(long bytes) {
    return String.format(Locale.ROOT, "%,.1f MB", bytes / 1e6);
  }
}
