package io.startrail.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class DnsLinkTest {
  @Test
  void takesTheFirstValidLinkInSortedOrder() {
    List<String> records =
        List.of(
            "v=spf1 -all",
            "dnslink=/ipns/b.example",
            "dnslink=/ipfs/broken",
            " dnslink=/ipns/a.example/blog/ ");

    assertThat(DnsLink.target(records)).hasToString("/ipns/a.example/blog");
  }

  @Test
  void saysWhyThereIsNoLink() {
    assertThatThrownBy(() -> DnsLink.target(List.of("v=spf1 -all")))
        .hasMessageContaining("no TXT record");
    assertThatThrownBy(() -> DnsLink.target(List.of("dnslink=/ipfs/broken")))
        .hasMessageContaining("no valid CID");
  }

  @Test
  void aDomainWithRepeatedPrefixesReadsBackAsItself() {
    ContentPath target = DnsLink.target(List.of("dnslink=/ipns/_dnslink._dnslink.a.example"));

    assertThat(target).hasToString("/ipns/a.example");
  }
}
