package io.startrail.agent.status;

import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.Trail;
import io.startrail.cache.settings.Counting;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.text.Messages;
import io.startrail.dag.ImpliedBlocks;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Whether a path's content is held, or why not: a code for programs, and words for people. */
record Explanation(String reason, String sentence) {
  static Explanation of(LookupReport report, Settings settings) {
    Trail trail = report.trail();
    BlockReport block = report.block();
    String rule = deniedBy(report);
    if (rule != null) {
      return new Explanation("denied", "It is denied by " + rule + ".");
    }
    if (block == null) {
      return noBlock(trail);
    }
    Explanation state = stateOf(block, report.indexed(), settings);
    if (trail.end() == Trail.End.REACHED) {
      return state;
    }
    String stop = "The path can be followed only as far as " + trail.reached() + ", where a block ";
    return block.findings().held()
        ? new Explanation("disk", stop + "cannot be read; startrail status says more.")
        : new Explanation(state.reason, stop + "is missing. " + state.sentence);
  }

  /** The rule against the path, or else against the block where it ended. */
  static @Nullable String deniedBy(LookupReport report) {
    BlockReport block = report.block();
    return report.deniedBy() != null || block == null
        ? report.deniedBy()
        : block.findings().deniedBy();
  }

  private static Explanation noBlock(Trail trail) {
    return switch (trail.end()) {
      case UNRESOLVED ->
          new Explanation("unresolved", "The name leads to no content: " + trail.fault() + ".");
      case NO_SUCH_PATH ->
          new Explanation(
              "no_such_path",
              "The path does not exist: there is no %s in %s."
                  .formatted(Messages.quote(trail.fault()), trail.reached()));
      default ->
          new Explanation(
              "malformed",
              "The path cannot be followed below %s: %s."
                  .formatted(trail.reached(), trail.fault()));
    };
  }

  private static Explanation stateOf(BlockReport block, boolean indexed, Settings settings) {
    Findings findings = block.findings();
    if (ImpliedBlocks.bytesOf(block.cid().multihash()) != null && !findings.held()) {
      return new Explanation("inline", "The CID tells its content, so there is nothing to cache.");
    }
    if (!indexed) {
      return new Explanation(
          "indexing", "The cache is still listing the blocks on its disk. Ask again in a moment.");
    }
    if (findings.held()) {
      return findings.withheld() ? withheld(findings) : held(findings, block.gaps());
    }
    if (findings.fetching()) {
      return new Explanation("fetching", "It is being fetched.");
    }
    Explanation refusal = refusal(findings.lastOutcome(), findings.retryAt());
    Removal removal = Removal.of(block);
    if (refusal == null && removal != null) {
      return new Explanation(JsonWriter.lower(removal.decision().action()), removal.sentence("It"));
    }
    return refusal == null ? unwanted(findings, settings) : refusal;
  }

  private static Explanation withheld(Findings findings) {
    return new Explanation(
        "withheld",
        findings.uploaded()
            ? "It is on disk, but is not served until its upload has ended."
            : "It is on disk, but is not served: Startrail.SitesOnly is set, and no followed site has it.");
  }

  private static Explanation held(Findings findings, BlockReport.Gaps gaps) {
    CachedFile file = findings.file();
    if (file == null || (file.shareHeld() >= 1 && gaps.missing() == 0)) {
      return new Explanation(
          "held",
          (file == null ? "The block is held." : "It is held whole.")
              + (findings.uploaded() ? " An upload pins it, so it is never evicted." : ""));
    }
    String denied = Prose.counted(gaps.denied(), "item");
    if (gaps.denied() > 0 && gaps.denied() == gaps.missing()) {
      return new Explanation(
          "partly_held", "It is held whole, except for " + denied + " on a denylist.");
    }
    // Links outside UnixFS give no size, so the share of what is missing may not be known.
    String share =
        file.shareHeld() >= 1 ? "A part" : 100 * file.heldBytes() / Math.max(1, file.size()) + "%";
    return new Explanation(
        "partly_held",
        share
            + " of it is held. "
            + (gaps.denied() == 0 ? "" : "A denylist leaves out " + denied + ". ")
            + "The rest is "
            + (findings.fetching() ? "being fetched." : "not being fetched now."));
  }

  private static @Nullable Explanation refusal(@Nullable Event outcome, @Nullable Instant until) {
    Explanation explanation = outcome == null ? null : refusal(outcome);
    return explanation == null || until == null
        ? explanation
        : new Explanation(
            explanation.reason,
            explanation.sentence
                + " It is not tried again before "
                + until.truncatedTo(ChronoUnit.SECONDS)
                + ".");
  }

  private static @Nullable Explanation refusal(Event outcome) {
    return switch (outcome) {
      case FETCH_NOT_FOUND -> new Explanation("no_provider", "No provider was found.");
      case FETCH_TIMEOUT ->
          new Explanation("timed_out", "No provider sent it within Startrail.Fetch.Timeout.");
      case SKIPPED_BACKOFF -> new Explanation("no_provider", "The last fetch brought nothing.");
      case FETCH_NO_ROOM ->
          new Explanation("no_room", "There is no room for it under Startrail.StorageMax.");
      case FETCH_ENOUGH_COPIES ->
          new Explanation("enough_copies", "Other caches hold enough copies for its demand.");
      case FETCH_WRITE_FAILED, SKIPPED_DISK ->
          new Explanation("disk", "The disk is full or failing; startrail status says more.");
      case SKIPPED_DENIED ->
          new Explanation("denied", "A denylist covers it, or the file that it is part of.");
      case SKIPPED_OBSERVING ->
          new Explanation("observing", "It would be fetched, but the cache only observes.");
      case SKIPPED_HOST_HAS -> new Explanation("host_has", "The node's own store has it.");
      case SKIPPED_HOST_ERROR ->
          new Explanation("host_error", "The node's own store failed to say whether it has it.");
      case SKIPPED_HOST_REFUSES ->
          new Explanation("host_refuses", "The node's authoriser does not let its askers read it.");
      case SKIPPED_UNSUPPORTED_HASH ->
          new Explanation("unsupported_hash", "The cache cannot verify its hash function.");
      case SKIPPED_PEER_LIMIT ->
          new Explanation(
              "peer_limit", "Its askers are over the fetches that Startrail.Limits allows.");
      default -> null;
    };
  }

  private static Explanation unwanted(Findings findings, Settings settings) {
    int demand = findings.demand();
    int threshold = settings.get(Options.THRESHOLD);
    String window =
        "the last "
            + Prose.duration(settings.get(Options.HOP).multipliedBy(settings.get(Options.SAMPLES)));
    if (demand == 0) {
      return new Explanation("never_heard", "No request for it was heard in " + window + ".");
    }
    String asker = settings.get(Options.COUNT) == Counting.PEERS ? "asker" : "request";
    String heard = "It has had " + demand + " " + asker + (demand == 1 ? "" : "s");
    return demand < threshold
        ? new Explanation(
            "too_little_demand",
            heard + " of the " + threshold + " that it needs within " + window + ".")
        : new Explanation(
            "outranked",
            heard + " in " + window + ", but the policy values it below what the cache holds.");
  }
}
