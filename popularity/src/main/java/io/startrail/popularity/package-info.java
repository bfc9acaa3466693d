/**
 * Demand and what to make of it. Keys and peers are 64-bit fingerprints, time is passed in as
 * nanoseconds, and nothing here is thread-safe.
 */
@NullMarked
package io.startrail.popularity;

import org.jspecify.annotations.NullMarked;
