package io.startrail.cache.deny;

import static io.startrail.cache.deny.Rules.block;
import static io.startrail.cache.deny.Rules.list;
import static io.startrail.cache.deny.Rules.parse;
import static io.startrail.cache.deny.Rules.plain;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A line denies what its writer meant, or is reported. */
class UnclearRulesTest {
  private static final Cid A = block("a");

  private static String line(String rule) {
    return rule.replace("CID", A.toString()) + "\n";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /ipfs/CID/my file.txt               | my file.txt       | my       | %20
          /ipfs/CID/my  file.txt              | my  file.txt      | my       | %20
          /ipfs/CID/my\tfile.txt              | my\tfile.txt      | my       | %09
          /ipfs/CID/my\u202Ffile.txt          | my\u202Ffile.txt  | my       | %E2%80%AF
          /ipfs/CID/my file.txt a:b c=d # why | my file.txt       | my       | %20
          /ipfs/CID/my file.txt is spam       | my file.txt       | my       | %20
          /ipfs/CID/my dir/*                  | my dir/a          | my       | %20
          /ipfs/CID/shot 10:30.png            | shot 10:30.png    | shot     | %20
          /ipfs/CID/track #1.mp3              | track #1.mp3      | track    | %20
          /ipfs/CID/Star Wars:A New Hope      | Star Wars:A New Hope | Wars  | %20
          /ipfs/CID/dir reason:two words      | dir               | two      | %20
          /ipfs/CID/a.png spam                | a.png             | a        | %20
          /ipfs/CID/a* spam                   | ab                | b        | %20
          /my file.txt                        | my file.txt       | my       | %20
          /ipfs/CID/a.png?filename=b c:d      | a.png             | a        | %3F
          /ipfs/CID/d/?filename=b             | d                 | a        | %3F
          /ipfs/CID/what?.txt                 | what?.txt         | what     | %3F
          /ipfs/CID/a.html#top                | a.html            | a        | %23
          /ipfs/CID/#1.mp3                    | #1.mp3            | a        | %23
          /ipfs/CID/a.png,spam                | a.png             | a        | %2C
          /ipfs/CID/a.png;                    | a.png             | a        | %3B
          /ipfs/CID/a.png\u200E               | a.png             | a        | %E2%80%8E
          /ipfs/CID/*.jpg                     | *.jpg             | a.jpg    | %2A
          /ipfs/CID/d/**                      | d/*               | d/a      | %2A
          /ipfs/CID/d\\a.png                  | d\\a.png          | d/a.png  | %5C
          /ipfs/CID/"a"                       | "a"               | a        | %22
          """)
  void anUnclearPathIsReportedWithItsEscape(
      String rule, String denied, String served, String escape) {
    assertThat(list(line(rule)).denies(A, denied)).as(denied).isTrue();
    assertThat(list(line(rule)).denies(A, served)).as(served).isFalse();
    assertThat(parse(line(rule)).problems())
        .singleElement()
        .asString()
        .startsWith("a.deny:1: ")
        .contains(escape);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /ipfs/CID/my%20file.txt             | my file.txt
          '/ipfs/CID/my \t '                  | my
          /ipfs/CID/my  a:b\tgateway_status=410 | my
          /ipfs/CID/my # see my file.txt      | my
          /ipfs/CID/100%%20sure               | 100% sure
          /ipfs/CID/5%-0                      | 5%-0
          /ipfs/CID/a+b,c                     | a+b,c
          /ipfs/CID/a%2A%3F%23                | a*?#
          /ipfs/CID/.*                        | .git
          /ipfs/CID #spam                     | any
          """)
  void aClearRuleIsNotReported(String rule, String denied) {
    assertThat(list(line(rule)).denies(A, denied)).isTrue();
    assertThat(parse(line(rule)).problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/ipfs/CID /ipfs/CID",
        "/ipfs/CID\tmy file.txt",
        "/ipfs/CID/ my",
        "/ipfs/CID/a/ipfs/CID",
        "/ipfs/CID/./a",
        "/ipfs/CID/d/../a",
        "/ipns/a.org b.org"
      })
  void otherSlipsAreReported(String rule) {
    assertThat(parse(line(rule)).problems()).singleElement().asString().startsWith("a.deny:1: ");
  }

  @Test
  void aPathBelowANameMayHaveASpaceToo() {
    Denylist denylist = list("/ipns/a.org/my file.txt\n");

    assertThat(List.of("my", "my file.txt"))
        .filteredOn(path -> denylist.deniesName("a.org", path))
        .containsExactly("my file.txt");
  }

  @Test
  void anUnclearExceptionAllowsOnlyWhatItSpellsOut() {
    Denylist denylist = list(line("/ipfs/CID/my*") + line("!/ipfs/CID/my.old file.txt"));

    assertThat(denylist.denies(A, "my.old")).isTrue();
    assertThat(denylist.denies(A, "my.old file.txt")).isFalse();
  }

  @Test
  void anExceptionForAllBelowARootLiftsItsPathRules() {
    assertThat(list(line("/ipfs/CID/a") + line("!/ipfs/CID/*")).denies(A, "a")).isFalse();
    assertThat(list(line("!/ipfs/CID/*") + line("/ipfs/CID/a")).denies(A, "a")).isTrue();
  }

  @Test
  void rulesWithNotesStillApplyAndDoNotMakeTheListLookDamaged() {
    String text = line("/ipfs/CID is spam").repeat(3) + "junk\n" + "junk\n" + plain(block("b"));

    assertThat(list(text).denies(A)).isTrue();
    assertThat(parse(text).complete()).isTrue();
  }
}
