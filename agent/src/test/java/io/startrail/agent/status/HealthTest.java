package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.agent.status.Status.State;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import io.startrail.http.Response;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The fake node has problems and cannot be reached, which neither probe minds. */
class HealthTest {
  private final FakeNode node = new FakeNode();
  private final Metrics metrics = new Metrics();
  private final Routes routes =
      new Routes(
          node,
          metrics,
          new CounterHistory(metrics.stats(), () -> 0),
          (request, exchange) -> {
            throw new AssertionError();
          });

  @ParameterizedTest
  @CsvSource({
    "CACHING, 1, 1, 1, 200 ok, 200 ok",
    "CACHING, 0, 1, 1, 200 ok, 503 indexing",
    "STARTING, 0, 1, 0, 200 ok, 503 starting",
    "OBSERVING, 1, 1, 1, 200 ok, 503 observing",
    "OFF, 0, 1, 0, 200 ok, 503 off",
    "CACHING, 1, 31, 1, 200 ok, 200 ok",
    "CACHING, 1, 1, 10, 200 ok, 503 stuck",
    "CACHING, 1, 1, 61, 503 stuck, 503 stuck",
    "CACHING, 1, 61, 1, 503 stuck, 503 stuck"
  })
  void isLiveWhileItsThreadsTurnAndReadyWhileItCanServe(
      State state, int loaded, int supervisorSilent, int cacheSilent, String live, String ready) {
    node.state = state;
    node.pulse = new Pulse(Duration.ofSeconds(supervisorSilent), Duration.ofSeconds(cacheSilent));
    metrics.stats().set(Gauge.CACHE_LOADED, loaded);
    assertThat(probe("/healthz")).isEqualTo(live);
    assertThat(probe("/readyz")).isEqualTo(ready);
  }

  @Test
  void isNotReadyWhileTheGatewayThatItShouldHaveIsMissing() {
    node.state = State.CACHING;
    node.gatewayUrl = null;
    metrics.stats().set(Gauge.CACHE_LOADED, 1);
    assertThat(probe("/readyz")).isEqualTo("200 ok");
    node.settings = node.settings.with(Options.GATEWAY_LISTEN, "127.0.0.1:8080");
    assertThat(probe("/readyz")).isEqualTo("503 not listening");
  }

  @Test
  void takesHeadAndNoHostButNoPost() {
    assertThat(RoutesTest.call(routes, "HEAD", "/healthz", Map.of(), Map.of()).status())
        .isEqualTo(200);
    assertThat(RoutesTest.call(routes, "POST", "/healthz", Map.of(), Map.of()).status())
        .isEqualTo(405);
  }

  private String probe(String path) {
    Response response =
        RoutesTest.call(routes, "GET", path, Map.of(), Map.of("host", "10.1.2.3:9464"));
    return response.status() + " " + RoutesTest.text(response).strip();
  }
}
