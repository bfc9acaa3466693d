package io.startrail.cache.resolve;

import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one name says, which may be another name.
 *
 * @param record null for a domain, or for the version of a followed site
 */
record Link(ContentPath target, @Nullable IpnsRecord record) {
  /** The TTL is cut short by the record's expiry. */
  static NameAnswer<Link> of(IpnsRecord record, Duration ttl, Instant now) {
    long seconds = Math.min(ttl.toSeconds(), Duration.between(now, record.expiry()).toSeconds());
    return NameAnswer.found(
        new Link(record.value(), record), Duration.ofSeconds(Math.max(0, seconds)));
  }
}
