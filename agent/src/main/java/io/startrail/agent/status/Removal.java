package io.startrail.agent.status;

import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.PartOf;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** When and why a block left the cache. */
record Removal(Decision decision, Cause cause) {
  enum Cause {
    ROOM,
    /** Evicted for room, once a newer version of its site had ended its pin. */
    REPLACED,
    PURGED,
    DENIED,
    DAMAGED
  }

  /** Null if the block is held, or is not known to have been. */
  static @Nullable Removal of(BlockReport block) {
    Decision last = block.lastChange();
    return last == null || !last.isRemoval() || block.findings().held() ? null : of(last, block);
  }

  /** For one of the blocks that its file lacks. */
  static @Nullable Removal ofAPart(BlockReport block) {
    Decision last = block.gaps().lastRemoval();
    return last == null ? null : of(last, block);
  }

  private static Removal of(Decision decision, BlockReport block) {
    boolean wasReplaced =
        block.partOf().stream()
            .anyMatch(
                part ->
                    part.kind() == PartOf.Kind.EARLIER_VERSION
                        && (part.time() == null || !decision.time().isBefore(part.time())));
    Cause ofEviction = wasReplaced ? Cause.REPLACED : Cause.ROOM;
    return new Removal(
        decision,
        switch (decision.reason()) {
          case Decision.DENIED -> Cause.DENIED;
          case Decision.DAMAGED -> Cause.DAMAGED;
          default -> decision.action() == Decision.Action.PURGED ? Cause.PURGED : ofEviction;
        });
  }

  String sentence(String subject) {
    String predicate =
        switch (cause) {
          case DENIED -> "removed at %s, because a denylist covered it";
          case DAMAGED -> "removed at %s, because its file on disk was damaged or missing";
          case REPLACED -> "evicted at %s to make room, after a newer version had replaced it";
          case PURGED -> "purged at %s: %s";
          case ROOM ->
              decision.reason().equals(Decision.COLDEST)
                  ? "evicted at %s, as the least wanted when room was needed"
                  : "evicted at %s: %s";
        };
    return subject
        + " was "
        + predicate.formatted(decision.time().truncatedTo(ChronoUnit.SECONDS), decision.reason())
        + ".";
  }
}
