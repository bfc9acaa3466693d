package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A server that answers well is in the integration tests, beside Kubo. */
class DnsResolversTest {
  @Test
  void theLongestDomainChoosesTheServer() {
    DnsResolvers resolvers =
        DnsResolvers.of(
            Map.of(
                ".",
                "https://all.test",
                "Example.",
                "https://a.test",
                "b.example",
                "https://b.test"));

    assertThat(resolvers.serverFor("_dnslink.b.example")).hasHost("b.test");
    assertThat(resolvers.serverFor("_dnslink.bb.example")).hasHost("a.test");
    assertThat(resolvers.serverFor("_dnslink.b.invalid")).hasHost("all.test");
  }

  @Test
  void onlyEthHasAServerByDefaultAndAnEmptyUrlRemovesIt() {
    DnsResolvers asKuboWritesIt = DnsResolvers.of(Map.of(".", "auto"));

    assertThat(asKuboWritesIt.serverFor("_dnslink.a.example")).isNull();
    assertThat(asKuboWritesIt.serverFor("_dnslink.a.eth")).hasScheme("https");
    assertThat(DnsResolvers.of(Map.of("eth.", "")).serverFor("_dnslink.a.eth")).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"http://a.test", "http://localhost.a.test", "a.test", "https://", "file:/a"})
  void aUrlThatIsNotHttpsIsRefused(String url) {
    assertThat(DnsResolvers.of(Map.of(".", url))).isNull();
  }

  @ParameterizedTest
  @CsvSource({"302, 1, status 302", "200, 70000, too long", "200, 3, end of input"})
  void aBadReplyIsAFailureThatNamesTheServer(int status, int bytes, String cause)
      throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(status, bytes);
          exchange.getResponseBody().write(new byte[bytes]);
          exchange.close();
        });
    server.start();
    try {
      String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/dns-query";
      Dns dns = Dns.system(() -> DnsResolvers.of(Map.of(".", url)));

      assertThatThrownBy(() -> dns.txt("a.test").join())
          .hasMessageContainingAll("127.0.0.1", cause);
    } finally {
      server.stop(0);
    }
  }
}
