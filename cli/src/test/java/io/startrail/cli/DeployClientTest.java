package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.startrail.cli.DeployClient.Body;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is at the URL need not be a cache, or a working one. */
class DeployClientTest {
  private static void post(int port, Body body, Duration patience) {
    new DeployClient(Destination.remote("http://127.0.0.1:" + port, "secret"))
        .post("blocks", Map.of(), body, patience);
  }

  @ParameterizedTest
  @CsvSource({
    "200, not as a cache would",
    "307, a redirect",
    "401, token is not accepted",
    "413, client_max_body_size",
    "502, proxy got no answer"
  })
  void aProxysPageIsExplained(int status, String cause) throws IOException {
    AtomicInteger requests = new AtomicInteger();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.getRequestBody().readAllBytes();
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write("<html>".getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    try {
      assertThatThrownBy(
              () ->
                  post(server.getAddress().getPort(), Body.of(new byte[9]), Duration.ofMinutes(1)))
          .isInstanceOf(Failure.class)
          .hasMessageContaining(cause);
      assertThat(requests).hasValue(1);
    } finally {
      server.stop(0);
    }
  }

  @Test
  void aServerThatStopsReadingIsGivenUp() throws IOException {
    byte[] piece = new byte[1 << 20];
    Body endless = new Body(1000L * piece.length, 1000, n -> piece);
    try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> post(deaf.getLocalPort(), endless, Duration.ofMillis(200)))
          .hasMessageContaining("did not answer");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "cache.test:5080", "ftp://a.test", "https://me:pw@a.test", "http://a.test?x"})
  void onlyAPlainWebUrlIsADestination(String url) {
    assertThatThrownBy(() -> Destination.remote(url, "secret"))
        .hasMessageContaining("allowed: a URL")
        .hasMessageNotContaining("pw");
  }

  @ParameterizedTest
  @CsvSource({
    "http://a.test, true, http://127.0.0.1:80,",
    "http://127.0.0.1.a.test, true, http://[::]:80, http://127.0.0.1.a.test:80",
    "https://a.test/prefix/, false, https://b.test, https://b.test",
    "http://localhost:1, false, http://127.0.0.1:80, http://127.0.0.1:80",
    "http://[::1]:1, false, null,"
  })
  void loopbackMattersToTheTokenAndToTheGatewaysLink(
      String url, boolean exposesToken, String reported, String shown) {
    Destination cache = Destination.remote(url, "secret");

    assertThat(cache.exposesToken()).isEqualTo(exposesToken);
    GatewayLinks gateway = GatewayLinks.of(reported, null);
    ContentPath site = ContentPath.parse("/ipns/a.test");
    assertThat(gateway == null ? null : gateway.byPath(site, cache.nodeHost()))
        .isEqualTo(shown == null ? null : shown + site);
  }
}
