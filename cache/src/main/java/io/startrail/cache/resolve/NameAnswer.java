package io.startrail.cache.resolve;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What is known of an IPNS name or a domain.
 *
 * @param value null unless the status is {@code FOUND}
 * @param ttl how long a client may keep the answer, in whole seconds
 * @param reason why there is no value, in one line that names the name at fault; else empty
 */
public record NameAnswer<T>(Status status, @Nullable T value, Duration ttl, String reason) {
  public enum Status {
    FOUND,
    /** The DNS or the DHT has answered, and has no DNSLink or no record. */
    NO_RECORD,
    /** Nobody answered in time, all records are invalid or expired, or the names form a circle. */
    FAILED,
    /** This name, or one that it leads through, is on a denylist. */
    DENIED,
    /** It is not followed, and the settings allow this asker no lookup. */
    NOT_ALLOWED,
    /** There are too many lookups, or it is a followed site that has not resolved yet. */
    BUSY
  }

  static <T> NameAnswer<T> found(T value, Duration ttl) {
    return new NameAnswer<>(Status.FOUND, value, ttl, "");
  }

  static <T> NameAnswer<T> none(Status status, String reason) {
    return new NameAnswer<>(status, null, Duration.ZERO, reason);
  }

  /** The same failure, as the answer to another question. */
  <U> NameAnswer<U> withoutValue() {
    return new NameAnswer<>(status, null, ttl, reason);
  }
}
