package io.startrail.cache.report;

import io.startrail.names.ContentPath;
import org.jspecify.annotations.Nullable;

/**
 * What a cache knows of a path: where it leads, and what is known of the block there.
 *
 * @param deniedBy the rule that denies the path, or a name or a root on its way
 * @param block at the path's end, or the one that the walk lacked. Null if it ended otherwise
 * @param indexed false while the blocks on disk are still being listed after a start
 */
public record LookupReport(
    ContentPath asked,
    Trail trail,
    @Nullable String deniedBy,
    @Nullable BlockReport block,
    boolean indexed) {}
