/** What a cache tells its operator: counters, snapshots and decisions. */
@NullMarked
package io.startrail.cache.report;

import org.jspecify.annotations.NullMarked;
