package io.startrail.cache.deny;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Checks every CID in tester/test.deny of nopfs, whose path is in NOPFS_TEST_DENY. */
class ReferenceListTest {
  private static final Pattern CID =
      Pattern.compile("\\b(Qm\\w{44}|ba[fg]\\w{5,}|k51\\w+|f0170\\w+)");
  private static final Pattern DOUBLE_HASH_RULE = Pattern.compile("(?m)^//.*");

  // A key is no block, and its double hash cannot be told from a block's.
  private static final long IPNS_KEY = 0x72;

  // Its other sections are for paths, for IPNS names, and for blocks that are never blocked.
  private static final List<String> BLOCKING = List.of("1", "2", "12");

  @Test
  void givesTheAnswersInItsComments() throws IOException {
    String path = System.getenv("NOPFS_TEST_DENY");
    assumeTrue(path != null && Files.exists(Path.of(path)), "NOPFS_TEST_DENY names no file");
    String text = Files.readString(Path.of(path));
    assertThat(Rules.parse(text).problems()).isEmpty();
    Denylist denylist = Rules.list(text);

    Map<String, List<Cid>> sections = new HashMap<>();
    for (String section : text.split("\n# rule", -1)) {
      String named = DOUBLE_HASH_RULE.matcher(section).replaceAll("");
      sections.put(
          section.lines().findFirst().orElseThrow(),
          CID.matcher(named).results().map(MatchResult::group).map(Cid::parse).toList());
    }

    // One CID is blocked by a legacy hash, under its own codec only. A path rule names it again.
    Cid legacy = sections.get("10").get(0);
    assertThat(denylist.denies(legacy)).isTrue();
    assertThat(denylist.denies(Cid.v0(legacy.multihash()))).isTrue();
    assertThat(denylist.denies(Cid.v1(Cid.RAW, legacy.multihash()))).isFalse();
    assertThat(denylist.denies(legacy.multihash())).isTrue();

    assertThat(sections.get("15")).hasSize(7);
    assertThat(BLOCKING).allSatisfy(name -> assertThat(sections.get(name)).isNotEmpty());
    sections.forEach(
        (name, cids) ->
            cids.stream()
                .filter(cid -> !cid.equals(legacy) && cid.codec() != IPNS_KEY)
                .forEach(
                    cid ->
                        assertThat(List.of(denylist.denies(cid), denylist.denies(cid.multihash())))
                            .as("rule%s: %s", name, cid)
                            .containsOnly(BLOCKING.contains(name))));
  }
}
