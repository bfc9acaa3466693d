package io.startrail.publish.pinning;

import static io.startrail.cache.upload.api.Pin.Status.FAILED;
import static io.startrail.cache.upload.api.Pin.Status.PINNED;
import static io.startrail.cache.upload.api.Pin.Status.PINNING;
import static io.startrail.publish.pinning.Pins.pin;
import static io.startrail.publish.pinning.Pins.root;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Refused;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PinQueryTest {
  static final List<Pin> PINS =
      List.of(
          pin("a", 1, PINNED, "My Blog", Map.of("app", "x", "env", "live")),
          pin("b", 2, PINNED, "my blog", Map.of("app", "x")),
          pin("c", 3, PINNED, "\u00c9t\u00e9 blog, old", Map.of("app", "y")),
          pin("d", 4, PINNING, "draft", Map.of()),
          pin("e", 5, FAILED, "draft", Map.of("app", "x")),
          pin("f", 6, PINNED, "", Map.of()));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                                     | abcf
          status=failed,pinning                                  | de
          status=failed&status=pinning                           | de
          status=queued                                          | ''
          name=my+blog                                           | b
          name=blog&match=exact                                  | ''
          name=MY%20BLOG&match=iexact                            | ab
          name=blog&match=iexact                                 | ''
          name=blog&match=partial                                | bc
          name=BLOG&match=ipartial                               | abc
          name=%C3%A9T%C3%89&match=ipartial                      | c
          name=blog,+old&match=partial                           | c
          name=                                                  | f
          name=draft                                             | d
          name=draft&status=pinned                               | ''
          before=2030-01-31T17:00:00.003Z                        | ab
          before=2030-01-31T17:00:00.003000001Z                  | abc
          after=2030-01-31T17:00:00.002Z                         | cf
          after=2030-01-31T18:00:00.002%2B01:00                  | cf
          after=2030-01-31t18:00:00.002+01:00                    | cf
          after=2030-01-31T17:00:00.001Z&before=2031-01-01T00:00:00Z | bcf
          meta={"app":"x"}                                       | ab
          meta={"app":"x","env":"live"}                          | a
          meta={"app":"X"}                                       | ''
          meta={"app":"x"}&status=failed                         | e
          meta%5Bapp%5D=x&meta%5Benv%5D=live                     | a
          unknown=1                                              | abcf
          """)
  void everyFilterNarrowsTheList(String query, String ids) {
    assertThat(listed(query)).isEqualTo(ids);
  }

  @Test
  void aCidMatchesInEitherVersionButNotInAnotherCodec() {
    assertThat(listed("cid=" + root("a") + "," + Cid.v0(root("c").multihash()))).isEqualTo("ac");
    assertThat(listed("cid=" + root("a") + "&cid=" + root("b"))).isEqualTo("ab");
    assertThat(listed("cid=" + Cid.v1(Cid.RAW, root("a").multihash()))).isEmpty();
  }

  @Test
  void askingByCidAloneTellsWhetherItIsPinned() {
    assertThat(listed("cid=" + root("d"))).isEmpty();
  }

  @Test
  void theLimitsAreTheSpecs() {
    assertThat(PinQuery.parse("").limit()).isEqualTo(10);
    assertThat(PinQuery.parse("limit=1000").limit()).isEqualTo(1000);
    String tenCids = "cid=" + root("a") + ("," + root("b")).repeat(9);
    assertThat(listed(tenCids)).isEqualTo("ab");
    assertThatThrownBy(() -> listed(tenCids + "," + root("c"))).hasMessageContaining("at most 10");
    assertThat(listed("name=" + "x".repeat(255))).isEmpty();
    assertThatThrownBy(() -> listed("name=" + "x".repeat(256))).hasMessageContaining("at most 255");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cid=                   | cid is not a CID
          cid=hello              | cid is not a CID
          status=                | status must list
          status=pinned,lost     | status must list
          match=fuzzy            | match must be
          before=yesterday       | before must be a time
          after=2030-01-31       | after must be a time
          limit=0                | from 1 to 1000
          limit=1001             | from 1 to 1000
          limit=99999999999      | from 1 to 1000
          meta=map[app:x]        | meta must be a JSON object
          meta=["app"]           | meta must be a JSON object
          meta={"app":1}         | whose values are strings
          name=a&name=b          | may be given only once
          name=%zz               | percent escape
          """)
  void aFilterThatCannotBeReadIsRefused(String query, String cause) {
    assertThatThrownBy(() -> listed(query)).isInstanceOf(Refused.class).hasMessageContaining(cause);
  }

  private static String listed(String query) {
    return PINS.stream()
        .filter(PinQuery.parse(query)::matches)
        .map(Pin::id)
        .collect(Collectors.joining());
  }
}
