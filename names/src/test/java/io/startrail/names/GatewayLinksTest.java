package io.startrail.names;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayLinksTest {
  private static final ContentPath SITE = ContentPath.parse("/ipns/a.test");

  @ParameterizedTest
  @CsvSource({
    "http://127.0.0.1:81, , localhost, http://127.0.0.1:81, http://a-test.ipns.localhost:81/, https://a.test/",
    "http://127.0.0.1:81, , node.test, , , https://a.test/",
    "http://127.0.0.1:81, g.test, node.test, , https://a-test.ipns.g.test/, https://a.test/",
    "http://0.0.0.0:81, , node.test, http://node.test:81, , http://a.test:81/",
    "http://[::]:81, localhost, [::1], http://[::1]:81, http://a-test.ipns.localhost:81/, http://a.test:81/",
    "http://10.0.0.1:81, , localhost, http://10.0.0.1:81, , http://a.test:81/",
    "http://0.0.0.0:81, g.test, node.test, http://node.test:81, http://a-test.ipns.g.test:81/, http://a.test:81/",
    "https://c.test, g.test, localhost, https://c.test, https://a-test.ipns.g.test/, https://a.test/",
    "https://c.test, 'g.test/x', localhost, https://c.test, , https://a.test/"
  })
  void givesTheLinksThatWorkForTheReader(
      String url, String parent, String nodeHost, String origin, String subdomain, String own) {
    GatewayLinks links = GatewayLinks.of(url, parent);

    assertThat(links.byPath(SITE, nodeHost)).isEqualTo(origin == null ? null : origin + SITE);
    assertThat(links.bySubdomain(SITE, nodeHost)).isEqualTo(subdomain);
    assertThat(links.byOwnDomain(SITE)).isEqualTo(own);
  }

  @Test
  void escapesSegments() {
    assertThat(GatewayLinks.uriOf(ContentPath.parse("/ipns/a.test/my #1+2")))
        .isEqualTo("ipns://a.test/my%20%231%2B2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "javascript:alert(1)", "http://me@c.test", "http://c.test/?"})
  void anythingButAnOriginGivesNoLinks(String url) {
    assertThat(GatewayLinks.of(url, null)).isNull();
  }
}
