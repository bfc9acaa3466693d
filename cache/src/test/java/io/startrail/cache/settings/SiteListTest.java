package io.startrail.cache.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SiteListTest {
  private static final String PEER =
      "/ip4/192.0.2.1/tcp/4001/p2p/QmYyQSo1c1Ym7orWxLYvCrM2EmxFTANf8wXmmE7DWjhx5N";

  @Test
  void whatIsWrittenReadsBack() {
    List<SiteEntry> sites =
        List.of(
            SiteList.entryOf("https://Example.org/a%22b/é", "1h30m", "2GB", List.of(PEER)),
            SiteList.entryOf("b.test", null, null, List.of("https://g.test/ipfs/x", PEER)));

    assertThat(sites.get(0).root()).hasToString("/ipns/example.org/a\"b/é");
    assertThat(sites.get(0).refresh()).hasMinutes(90);
    assertThat(SiteList.read(SiteListJson.of(sites))).isEqualTo(sites);
    assertThat(SiteList.read(SiteListJson.of(List.of()))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "'', 5m, 1GB, https://g.test, the site has no Root",
    "a.test, 5, 1GB, https://g.test, the site has Refresh \"5\"; allowed",
    "a.test, 5m, much, https://g.test, the site has StorageMax \"much\"; allowed",
    "a.test, 5m, 1GB, /ip4/192.0.2.1/tcp/1, the site has Origins",
    "ipns://a.test/b%20, 5m, 1GB, https://g.test, ends in a space"
  })
  void oneSiteIsRefusedInTheWordsOfTheConfig(
      String root, String refresh, String storageMax, String origin, String words) {
    assertThatThrownBy(() -> SiteList.entryOf(root, refresh, storageMax, List.of(origin)))
        .hasMessageContaining(words);
  }
}
