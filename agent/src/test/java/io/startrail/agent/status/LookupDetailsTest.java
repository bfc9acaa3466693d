package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.PartOf;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LookupDetailsTest {
  private static final Cid CID = LookupCase.CID;
  private static final String SITE = "/ipns/a.test";

  private final LookupCase found = new LookupCase();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          EVICTED | coldest when room was needed | ROOM | the least wanted when room was needed
          EVICTED | the cache was over its cap | ROOM | over its cap
          EVICTED | its file is damaged or gone | DAMAGED | damaged or missing
          PURGED | on a denylist, or below what is | DENIED | a denylist covered it
          PURGED | the operator asked | PURGED | the operator asked
          """)
  void tellsRemovalsApartByTheWordsThatEarlierReleasesLogged(
      Decision.Action action, String logged, Removal.Cause cause, String words) {
    found.lastChange = LookupCase.decision(action, logged, null);
    assertThat(Removal.of(found.report().block()).cause()).isEqualTo(cause);
    assertThat(found.explanation().sentence()).contains("1970-01-01T00:01:00Z", words);
    assertThat(found.details()).isEmpty();
  }

  @Test
  void aFailedFetchDoesNotHideAnEarlierEvictionOrItsReaders() {
    CachedFile file = new CachedFile(CID, null, 9, 0, 0, 0, false, 3, 1, 27);
    found.lastChange = LookupCase.decision(Decision.Action.EVICTED, Decision.COLDEST, file);
    found.outcome = Event.FETCH_NOT_FOUND;
    assertThat(found.explanation().reason()).isEqualTo("no_provider");
    assertThat(found.details())
        .containsExactly(
            "It was evicted at 1970-01-01T00:01:00Z, as the least wanted when room was needed.",
            "It had 3 readers before it went: 2 over Bitswap and 1 over HTTP.");
  }

  @ParameterizedTest
  @CsvSource({"30, REPLACED", "90, ROOM"})
  void anEvictionIsPutDownToANewerVersionOnlyIfThatCameFirst(int replacedAt, Removal.Cause cause) {
    found.lastChange = LookupCase.decision(Decision.Action.EVICTED, Decision.COLDEST, null);
    Instant replaced = Instant.ofEpochSecond(replacedAt);
    found.partOf = List.of(new PartOf(PartOf.Kind.EARLIER_VERSION, SITE, CID, replaced, null));
    assertThat(Removal.of(found.report().block()).cause()).isEqualTo(cause);
    assertThat(found.details())
        .singleElement()
        .asString()
        .contains(SITE, "a newer one replaced at " + replaced);
  }

  @Test
  void whatASiteOrAnUploadKeepsIsNotPutDownToDemand() {
    found.holding(1, 1).partOf =
        List.of(
            new PartOf(PartOf.Kind.SITE, SITE, CID, null, null),
            new PartOf(PartOf.Kind.UPLOAD, "blog", CID, Instant.EPOCH, "ci"));
    assertThat(found.details())
        .containsExactly(
            "It is part of the site /ipns/a.test, in its current version " + CID + ".",
            "The token ci published it to the site blog at 1970-01-01T00:00:00Z, under the root "
                + CID
                + ".",
            "Nobody has read it since the node started.");
  }

  @Test
  void aLargeCountOfReadersIsCalledAnEstimate() {
    found.held = true;
    found.file = new CachedFile(CID, null, 1, 1, 1, 2, true, 70, 64, 70);
    assertThat(found.details())
        .containsExactly(
            "It is in demand now, so it is pinned.",
            "It has had about 70 readers since the node started: 6 over Bitswap and 64 over HTTP.");
  }

  @Test
  void admitsThatNothingRecordedARemoval() {
    found.lastChange = LookupCase.decision(Decision.Action.CACHED, "demand of 2", null);
    assertThat(found.details()).singleElement().asString().contains("No record says when it went");
  }
}
