package io.startrail.cache.report;

import io.startrail.names.Name;
import java.time.Instant;

/**
 * An IPNS record that a site's name leads through.
 *
 * @param isSignedHere whether this cache has the key, and so renews it
 */
public record RecordReport(Name.Key name, long sequence, Instant expiry, boolean isSignedHere) {}
