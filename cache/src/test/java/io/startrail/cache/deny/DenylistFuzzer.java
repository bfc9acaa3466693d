package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import java.io.UncheckedIOException;
import java.util.List;

public final class DenylistFuzzer {
  private static final Cid LAST = Rules.block("last");

  private DenylistFuzzer() {}

  /** Whatever comes before it, a good last rule applies, unless the version is refused. */
  public static void fuzzerTestOneInput(byte[] input) {
    ListParser.Parsed parsed;
    try {
      parsed = Rules.parse(new String(input, UTF_8) + "\n" + Rules.plain(LAST));
    } catch (UncheckedIOException e) {
      assertThat(e).hasMessageContaining("format version");
      return;
    }
    assertThat(new Denylist(List.of(parsed.rules()), List.of()).denies(LAST)).isTrue();
    assertThat(parsed.problems())
        .hasSizeLessThan(24)
        .allSatisfy(
            line -> assertThat(line).startsWith("a.deny:").doesNotContainPattern("\\p{Cc}"));
  }
}
