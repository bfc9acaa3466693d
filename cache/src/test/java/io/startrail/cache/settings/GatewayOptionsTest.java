package io.startrail.cache.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Subnet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayOptionsTest {
  @Test
  void aTrustedProxyIsAnAddressOrARange() {
    Settings settings =
        Settings.DEFAULTS.with(Options.GATEWAY_TRUSTED_PROXIES, "10.0.0.0/8, 192.0.2.1, fd00::1");
    assertThat(settings.get(Options.GATEWAY_TRUSTED_PROXIES))
        .containsExactly(
            new Subnet(IpText.parse("10.0.0.0"), 8),
            new Subnet(IpText.parse("192.0.2.1"), 32),
            new Subnet(IpText.parse("fd00::1"), 128));
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "\"on\"", "\"logs/\"", "\"a\\u0000b\""})
  void theAccessLogIsAFileAndNoSwitch(String json) {
    String config = "{\"Startrail\": {\"Gateway\": {\"AccessLog\": " + json + "}}}";
    assertThat(SettingsReader.parse(config).problems().toString())
        .contains("Gateway.AccessLog", "a file's path");
  }

  @ParameterizedTest
  @ValueSource(strings = {"proxy.test", "10.0.0.0/33", "10.0.0.0/", "10.0.0.1:80", "/8", "10.0"})
  void anythingElseIsExplained(String proxy) {
    String config = "{\"Startrail\": {\"Gateway\": {\"TrustedProxies\": [\"" + proxy + "\"]}}}";
    assertThat(SettingsReader.parse(config).problems().toString())
        .contains("Gateway.TrustedProxies", proxy, "IP addresses or ranges");
  }

  @ParameterizedTest
  @CsvSource({
    "https://Cache.Example.org/, /dns/cache.example.org/tcp/443/tls/http",
    "https://cache.example.org:8443, /dns/cache.example.org/tcp/8443/tls/http",
    "https://45.1.0.2, /ip4/45.1.0.2/tcp/443/tls/http",
    "https://[2a01:4f8::1]:444, /ip6/2a01:4f8::1/tcp/444/tls/http"
  })
  void thePublicUrlIsAnnouncedAsAMultiaddr(String url, String multiaddr) {
    Settings settings = Settings.DEFAULTS.with(Options.GATEWAY_PUBLIC_URL, url);
    assertThat(settings.get(Options.GATEWAY_PUBLIC_URL).addresses()).containsExactly(multiaddr);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cache.example.org",
        "http://cache.example.org",
        "https://cache.example.org/ipfs",
        "https://user@cache.example.org",
        "https://cache.example.org:0",
        "https://cache.example.org:65536",
        "https://0.0.0.0",
        "https://45.1.0",
        "https://cache..org",
        "https://[::1"
      })
  void aPublicUrlThatNoPeerCouldUseIsExplained(String url) {
    String config = "{\"Startrail\": {\"Gateway\": {\"PublicURL\": \"" + url + "\"}}}";
    assertThat(SettingsReader.parse(config).problems().toString())
        .contains("Gateway.PublicURL", url, "an https URL with no path");
  }

  @Test
  void connectionsTakeOnlyAShareOfTheHeapAndOfTheDescriptors() {
    assertThat(GatewayDefaults.connections(64 << 20, 500_000)).isEqualTo(1024);
    assertThat(GatewayDefaults.connections(8L << 30, 1024)).isEqualTo(256);
    assertThat(GatewayDefaults.connections(8L << 30, Long.MAX_VALUE)).isEqualTo(4096);
  }

  @Test
  void oneAddressGetsOnlyAShareOfWhatTheOperatorSets() {
    Settings settings =
        Settings.DEFAULTS
            .with(Options.GATEWAY_CONNECTIONS, "40")
            .with(Options.GATEWAY_REQUESTS, "1000");
    assertThat(settings.get(Options.GATEWAY_CONNECTIONS_PER_ADDRESS)).isEqualTo(20);
    assertThat(settings.get(Options.GATEWAY_REQUESTS_PER_ADDRESS)).isEqualTo(10);
  }
}
