package io.startrail.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DnsLinkTest {
  private static final Cid CID = Cid.ofRaw(new byte[1]);

  @Test
  void takesTheOneValidLink() {
    List<String> records =
        List.of("v=spf1 -all", "dnslink=/ipfs/broken", "dnslink=/ipns/a.example/blog/", "/hyper/a");

    assertThat(DnsLink.target(records)).hasToString("/ipns/a.example/blog");
  }

  @ParameterizedTest
  @ValueSource(strings = {"dnslink=/ipfs/", "dnslink=", "/ipfs/", ""})
  void readsEachFormThatKuboReads(String beforeTheCid) {
    assertThat(DnsLink.target(List.of(beforeTheCid + CID))).hasToString("/ipfs/" + CID);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dnslink=/ipns/b.example", "/ipns/b.example", "dnslink=/ipns/no name"})
  void twoLinksAreRefusedAndBothNamed(String other) {
    assertThatThrownBy(() -> DnsLink.target(List.of("dnslink=/ipfs/" + CID, other)))
        .hasMessageContainingAll("2 links", CID.toString(), other);
  }

  @ParameterizedTest
  @ValueSource(strings = {" dnslink=/ipfs/%s", "dnslink=/ipfs/%s ", "dnslink= /ipfs/%s"})
  void aLinkThatKuboCannotReadForASpaceIsRefused(String record) {
    assertThatThrownBy(() -> DnsLink.target(List.of(record.formatted(CID))))
        .hasMessageContaining("space");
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
