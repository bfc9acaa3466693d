/**
 * Answers the operator's "what about this link?". It only reads what the other parts know: a lookup
 * fetches no block, and counts neither as demand nor as a read. Start at {@link Lookups}.
 */
@NullMarked
package io.startrail.cache.lookup;

import org.jspecify.annotations.NullMarked;
