package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckConfigCommandTest {
  private static final String PEER = "12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA";

  @TempDir Path repo;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'Addresses': {'Swarm': ['/ip4/300.1.1.1/tcp/1']}} | Addresses.Swarm
      {'Bootstrap': ['nonsense']}                        | Bootstrap
      {'Identity': {'PrivKey': 'QZQZ'}}                  | PrivKey
      {'Bootstrap': [,]}                                 | not valid JSON
      """)
  void refusesWhatTheNodeWould(String config, String cause) throws IOException {
    Run run = check(config);

    assertThat(run.exitCode()).isOne();
    assertThat(run.json().path("problems")).singleElement().asString().contains(cause);
    assertThat(run.out()).doesNotContain("QZ");
  }

  @Test
  void showsSitesInASpellingThatItReadsBack() throws IOException {
    JsonNode settings =
        check(
                "{'Startrail': {'Sites': ['ipns://A.org', {'Root': '%s', 'Refresh': '5m', 'Origins': ['/dns4/a.org/tcp/1/p2p/%1$s', '/dnsaddr/a.org/p2p/%1$s']}]}}"
                    .formatted(PEER))
            .json()
            .path("settings");

    assertThat(settings.at("/Sites/0/Root").asText()).isEqualTo("/ipns/a.org");
    assertThat(settings.at("/Sites/1/Origins")).hasSize(2);
    assertThat(check("{'Startrail': " + settings + "}").json().path("settings"))
        .isEqualTo(settings);
  }

  @Test
  void showsGatewaysAndRoutersInASpellingThatItReadsBack() throws IOException {
    String pinned = "/ip4/192.0.2.1/tcp/443/tls/sni/a.org/http/http-path/%2FPins";
    String config =
        "{'Routing': {'DelegatedRouters': ['https://r.org/Api/routing/v1', 'http://n.org/routing/v1/ipns']},"
            + " 'Startrail': {'Sites': {'Root': 'a.org', 'Origins': ['/dns/g.org/https', '%s']}}}";
    JsonNode settings = check(config.formatted(pinned)).json().path("settings");

    assertThat(settings.at("/Sites/0/Origins"))
        .extracting(JsonNode::asText)
        .containsExactly("https://g.org", pinned);
    assertThat(settings.path("DelegatedRouters"))
        .extracting(JsonNode::asText)
        .containsExactly("https://r.org/Api", "http://n.org/routing/v1/ipns");
    assertThat(check("{'Startrail': " + settings + "}").json().path("settings"))
        .isEqualTo(settings);
  }

  @Test
  void showsProxiesAndResolversInASpellingThatItReadsBack() throws IOException {
    JsonNode settings =
        check(
                "{'Startrail': {'Gateway': {'TrustedProxies': ['10.0.0.0/8', 'fd00::1']}, 'Resolvers': {'eth': ''}}}")
            .json()
            .path("settings");

    assertThat(settings.findPath("Resolvers").toString()).isEqualTo("{\"eth.\":\"\"}");
    assertThat(settings.toString()).contains("[\"10.0.0.0/8\",\"fd00::1/128\"]");
    assertThat(check("{'Startrail': " + settings + "}").json().path("settings"))
        .isEqualTo(settings);
  }

  @Test
  void notesRulesWithoutEffectAndStillPasses() throws IOException {
    Files.writeString(
        Files.createDirectory(repo.resolve("denylists")).resolve("a.deny"),
        "/ipns/a.org\n/ipns/b.org\n");

    Run run = check("{'Startrail': {'Sites': 'a.org'}}");

    assertThat(run.exitCode()).isZero();
    assertThat(run.out()).contains("a.deny:2: ", "has no effect").doesNotContain("a.deny:1");
  }

  private Run check(String config) throws IOException {
    Files.writeString(repo.resolve("config"), config.replace('\'', '"'));
    return Run.of("check-config", "--json", "--repo", repo);
  }
}
