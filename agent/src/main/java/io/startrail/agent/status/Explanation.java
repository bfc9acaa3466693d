package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Findings;
import io.startrail.cache.settings.Counting;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** The answer of {@code startrail why}: a reason code for programs, and a sentence for people. */
record Explanation(String reason, String sentence) {
  static Explanation of(Cid cid, Findings findings, Settings settings) {
    if (findings.deniedBy() != null) {
      return new Explanation("denied", "It is denied by " + findings.deniedBy() + ".");
    }
    if (findings.held()) {
      return held(findings);
    }
    if (findings.fetching()) {
      return new Explanation("fetching", "It is being fetched.");
    }
    if (cid.multihash().isIdentity()) {
      return new Explanation(
          "inline", "The CID holds its own content, so there is nothing to cache.");
    }
    Explanation refusal = refusal(findings.lastOutcome(), findings.retryAt());
    return refusal == null ? unwanted(findings, settings) : refusal;
  }

  private static Explanation held(Findings findings) {
    if (findings.withheld() && findings.uploaded()) {
      return new Explanation(
          "withheld", "It is on disk, but is not served until its upload has ended.");
    }
    if (findings.withheld()) {
      return new Explanation(
          "withheld",
          "It is on disk, but is not served: Startrail.SitesOnly is set, and no followed site has it.");
    }
    CachedFile file = findings.file();
    if (file == null || file.shareHeld() >= 1) {
      return new Explanation(
          "held",
          (file == null ? "The block is held." : "It is held whole.")
              + (findings.uploaded() ? " An upload pins it, so it is never evicted." : ""));
    }
    return new Explanation(
        "partly_held",
        (int) (100 * file.shareHeld())
            + "% of the file is held. The rest is "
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
            + settings.get(Options.HOP).multipliedBy(settings.get(Options.SAMPLES)).toSeconds()
            + " s";
    Decision last = findings.lastDecision();
    if (last != null
        && (last.action() == Decision.Action.EVICTED || last.action() == Decision.Action.PURGED)) {
      return new Explanation(
          JsonWriter.lower(last.action()),
          "It was %s at %s: %s."
              .formatted(
                  JsonWriter.lower(last.action()),
                  last.time().truncatedTo(ChronoUnit.SECONDS),
                  last.reason()));
    }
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
