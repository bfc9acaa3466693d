package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Findings;
import io.startrail.cache.settings.Settings;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplanationTest {
  private static final Cid CID = Cid.ofRaw(new byte[1]);

  @ParameterizedTest
  @CsvSource({
    "0, , never_heard, No request for it was heard in the last 30 s.",
    "1, , too_little_demand, It has had 1 asker of the 2 that it needs",
    "2, , outranked, 2 askers",
    "0, FETCH_NOT_FOUND, no_provider, No provider was found. It is not tried again before 1970-01-01T00:00:00Z.",
    "2, FETCH_NO_ROOM, no_room, StorageMax"
  })
  void saysWhyABlockIsNotHeld(int demand, Event outcome, String reason, String words) {
    Explanation explanation =
        of(
            new Findings(
                false, false, false, false, null, demand, null, outcome, Instant.EPOCH, null));
    assertThat(explanation.reason()).isEqualTo(reason);
    assertThat(explanation.sentence()).contains(words);
  }

  @Test
  void everyReasonToSkipAFetchHasItsWords() {
    for (Event event : Event.values()) {
      if (event.family() == Family.SKIPPED_FETCHES) {
        assertThat(
                of(new Findings(false, false, false, false, null, 0, null, event, null, null))
                    .reason())
            .as(event.name())
            .isNotEqualTo("never_heard");
      }
    }
  }

  @Test
  void namesTheShareHeldTheRuleAndAnEviction() {
    CachedFile file = new CachedFile(CID, null, 1000, 999, 3, 2, true, 1, 0, 0);
    assertThat(of(new Findings(true, false, false, true, file, 2, null, null, null, null)))
        .isEqualTo(
            new Explanation("partly_held", "99% of the file is held. The rest is being fetched."));
    assertThat(
            of(
                new Findings(
                    false, false, false, false, null, 9, "a.deny line 3", null, null, null)))
        .isEqualTo(new Explanation("denied", "It is denied by a.deny line 3."));
    Decision evicted =
        new Decision(Instant.EPOCH, Decision.Action.EVICTED, CID.multihash(), 1, "cold", null);
    assertThat(
            of(new Findings(false, false, false, false, null, 0, null, null, null, evicted))
                .sentence())
        .isEqualTo("It was evicted at 1970-01-01T00:00:00Z: cold.");
  }

  private static Explanation of(Findings findings) {
    return Explanation.of(CID, findings, Settings.DEFAULTS);
  }

  @Test
  void aBlockThatSitesOnlyWithholdsIsNotSaidToBeHeldWhole() {
    assertThat(of(new Findings(true, true, false, false, null, 0, null, null, null, null)).reason())
        .isEqualTo("withheld");
  }
}
