package io.startrail.cache.report;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How one block stands now, from which the operator is told why it is held or is not.
 *
 * @param held whether the block itself is on disk
 * @param withheld whether it is kept from readers, by SitesOnly or until its upload has ended
 * @param uploaded whether an upload pins it
 * @param fetching whether a download of it, or of its file, is queued or running
 * @param file the file that it is the root or a part of
 * @param demand its count in the current window
 * @param deniedBy the rule that denies it, with the list and line where known
 * @param lastOutcome how its last fetch ended or why none began: a FETCH_ or SKIPPED_ event
 * @param retryAt when it may be tried again, if that is in the future
 * @param lastDecision the latest decision about it that is still known
 */
public record Findings(
    boolean held,
    boolean withheld,
    boolean uploaded,
    boolean fetching,
    @Nullable CachedFile file,
    int demand,
    @Nullable String deniedBy,
    @Nullable Event lastOutcome,
    @Nullable Instant retryAt,
    @Nullable Decision lastDecision) {}
