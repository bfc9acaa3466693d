package io.startrail.cache.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.retrieval.client.ScopedUrl;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpSettingsTest {
  private static final ScopedUrl ROUTER = ScopedUrl.parse("https://r.example");

  private static SettingsReader.Result withRouters(String json) {
    return SettingsReader.parse("{\"Routing\": {\"DelegatedRouters\": " + json + "}}");
  }

  private static List<RouterEntry> routersOf(SettingsReader.Result result) {
    assertThat(result.problems()).isEmpty();
    return result.settings().get(Options.DELEGATED_ROUTERS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[\"auto\"]", "[]", "null", "[null, \"\"]", "\"AUTO\""})
  void whatKuboWritesByItselfNamesNoRouter(String json) {
    assertThat(routersOf(withRouters(json))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "'', true, true",
    "/routing/v1/, true, true",
    "/routing/v1/providers, true, false",
    "/routing/v1/ipns, false, true"
  })
  void aRoutersPathSaysWhatIsAskedThere(String path, boolean providers, boolean names) {
    assertThat(routersOf(withRouters("[\"auto\", \" https://R.example" + path + "\"]")))
        .containsExactly(new RouterEntry(ROUTER, providers, names));
  }

  @Test
  void theCachesOwnKeyWinsEvenIfItIsEmpty() {
    String config =
        """
        {"Routing": {"DelegatedRouters": ["https://r.example"]}, "Startrail": {"DelegatedRouters": []}}
        """;
    assertThat(routersOf(SettingsReader.parse(config))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[\"r.example\"]", "[\"https://me:secret@r.example\"]", "{\"secret\": 1}"})
  void aBadRouterInKubosKeyIsSkippedAndInTheCachesOwnIsAProblem(String json) {
    assertThat(routersOf(withRouters(json))).isEmpty();
    assertThat(
            SettingsReader.parse("{\"Startrail\": {\"DelegatedRouters\": " + json + "}}")
                .problems())
        .singleElement()
        .asString()
        .contains("Startrail.DelegatedRouters", "http or https URLs");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://r.example/",
        "https://r.example/ipfs/bafkqaaa/index.html",
        "/dns4/r.example/tcp/443/tls/http",
        "/dns/r.example/https/p2p/12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA"
      })
  void anOriginMayBeAGateway(String origin) {
    String sites = "{\"Root\": \"a.org\", \"Origins\": \"" + origin + "\"}";
    SiteEntry site = Settings.DEFAULTS.with(Options.SITES, sites).get(Options.SITES).get(0);

    assertThat(site.gateways()).containsExactly(ROUTER);
    assertThat(site.origins()).isEmpty();
  }
}
