package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Trail;
import io.startrail.cache.settings.Settings;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplanationTest {
  private final LookupCase found = new LookupCase();

  @ParameterizedTest
  @CsvSource({
    "0, , never_heard, No request for it was heard in the last 30 s.",
    "1, , too_little_demand, It has had 1 asker of the 2 that it needs",
    "2, , outranked, 2 askers",
    "0, FETCH_NOT_FOUND, no_provider, No provider was found. It is not tried again before 1970-01-01T00:00:00Z.",
    "2, FETCH_NO_ROOM, no_room, StorageMax"
  })
  void saysWhyABlockIsNotHeld(int demand, Event outcome, String reason, String words) {
    found.demand = demand;
    found.outcome = outcome;
    found.retryAt = Instant.EPOCH;
    assertThat(found.explanation().reason()).isEqualTo(reason);
    assertThat(found.explanation().sentence()).contains(words);
  }

  @Test
  void everyReasonToSkipAFetchHasItsWords() {
    for (Event event : Event.values()) {
      if (event.family() == Family.SKIPPED_FETCHES) {
        found.outcome = event;
        assertThat(found.explanation().reason()).as(event.name()).isNotEqualTo("never_heard");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1000 | 0 | 0 | held | It is held whole.
          999 | 1 | 0 | partly_held | 99% of it is held. The rest is being fetched.
          290 | 2 | 2 | partly_held | It is held whole, except for 2 items on a denylist.
          290 | 2 | 1 | partly_held | 29% of it is held. A denylist leaves out 1 item. The rest is being fetched.
          1000 | 1 | 0 | partly_held | A part of it is held. The rest is being fetched.
          """)
  void saysHowMuchIsHeld(int heldBytes, int missing, int denied, String reason, String sentence) {
    found.holding(heldBytes, 1000).gaps = new BlockReport.Gaps(missing, denied, null);
    found.fetching = true;
    assertThat(found.explanation()).isEqualTo(new Explanation(reason, sentence));
  }

  @Test
  void namesTheRuleThatDeniesIt() {
    found.deniedBy = "a.deny line 3";
    assertThat(found.explanation())
        .isEqualTo(new Explanation("denied", "It is denied by a.deny line 3."));
  }

  @Test
  void aBlockThatSitesOnlyWithholdsIsNotSaidToBeHeldWhole() {
    found.holding(1, 1).withheld = true;
    assertThat(found.explanation().reason()).isEqualTo("withheld");
  }

  @Test
  void nothingIsCalledUnknownBeforeTheDiskIsListed() {
    found.indexed = false;
    assertThat(found.explanation().reason()).isEqualTo("indexing");
  }

  @Test
  void saysWhereAWalkStoppedAndWhyThatBlockIsMissing() {
    found.end = Trail.End.NOT_HELD;
    found.lastChange = LookupCase.decision(Decision.Action.PURGED, "the operator asked", null);
    assertThat(found.explanation().reason()).isEqualTo("purged");
    assertThat(found.explanation().sentence())
        .contains(
            "only as far as " + LookupCase.PATH, "purged at 1970-01-01T00:01:00Z: the operator");
  }

  @ParameterizedTest
  @CsvSource({"NO_SUCH_PATH, no_such_path", "MALFORMED, malformed", "UNRESOLVED, unresolved"})
  void aPathThatLeadsToNoBlockNamesItsFault(Trail.End end, String reason) {
    Explanation explanation = Explanation.of(LookupCase.endingOn(end, "flaw"), Settings.DEFAULTS);
    assertThat(explanation.reason()).isEqualTo(reason);
    assertThat(explanation.sentence()).contains("flaw");
  }
}
