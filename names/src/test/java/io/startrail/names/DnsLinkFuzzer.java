package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A domain's TXT records, one a line, are refused with a cause or give a path that reads back as
 * itself. Their order, which DNS does not keep, makes no difference.
 */
public final class DnsLinkFuzzer {
  private DnsLinkFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  static boolean accepts(byte[] input) {
    List<String> records = new String(input, UTF_8).lines().toList();
    List<String> reversed = new ArrayList<>(records);
    Collections.reverse(reversed);
    ContentPath target;
    try {
      target = DnsLink.target(records);
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      assertThatThrownBy(() -> DnsLink.target(reversed)).hasMessage(e.getMessage());
      return false;
    }
    assertThat(DnsLink.target(reversed)).isEqualTo(target);
    assertThat(ContentPath.parse(target.toString())).isEqualTo(target);
    assertThat(target.toString()).doesNotContainPattern("//|/\\.\\.?(/|\\z)|\\p{Cntrl}");
    if (target.name() instanceof Name.Domain domain) {
      assertThat(DnsLink.recordName(domain))
          .matches("_dnslink(\\.[a-z0-9_-]{1,63}){2,}")
          .hasSizeLessThanOrEqualTo(253);
    }
    return true;
  }
}
