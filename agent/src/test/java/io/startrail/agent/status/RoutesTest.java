package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.agent.http.Request;
import io.startrail.agent.http.Response;
import io.startrail.bitswap.Cid;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoutesTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Cid BLOCK = Cid.ofRaw(new byte[3]);
  private static final Map<String, String> LOCAL = Map.of("host", "localhost:9464");
  private static final List<String> GUARDED =
      List.of("/", "/api/status", "/api/top", "/api/history", "/api/purge", "/unknown");

  private final FakeNode node = new FakeNode();
  private final Metrics metrics = new Metrics();
  private final Routes routes = new Routes(node, metrics, new History(metrics.stats(), () -> 0));

  @Test
  void statusHasTheNodeAndItsFigures() throws IOException {
    metrics.stats().add(Event.HIT, 5);
    metrics.stats().add(Event.SERVED_BYTES, 1L << 40);
    metrics.stats().set(Gauge.CACHE_BLOCKS, 9);
    JsonNode status = JSON.readTree(get("/api/status", Map.of()).body());
    assertThat(status.at("/state").asText()).isEqualTo("observing");
    assertThat(status.at("/mode").asText()).isEqualTo("cache");
    assertThat(status.at("/hooks")).hasToString("{\"dht\":true,\"bitswap\":false}");
    assertThat(status.at("/problems/0").asText()).isEqualTo("a \"quoted\" problem");
    assertThat(status.at("/counters/lookups")).hasToString("{\"hit\":5,\"miss\":0}");
    assertThat(status.at("/counters/served_bytes").asLong()).isEqualTo(1L << 40);
    assertThat(status.at("/gauges/cache_blocks").asInt()).isEqualTo(9);
  }

  @Test
  void topNamesBlocksByRawCid() {
    Decision decision =
        new Decision(Instant.EPOCH, Decision.Action.WOULD_CACHE, BLOCK.multihash(), 0, "hot");
    Snapshot.HotBlock hot = new Snapshot.HotBlock(BLOCK.multihash(), 3, 4, true, 5);
    node.snapshot =
        CompletableFuture.completedFuture(new Snapshot(List.of(hot), List.of(decision)));
    assertThat(get("/api/top", Map.of("limit", "1000")).body())
        .isEqualToIgnoringWhitespace(
            """
            {"blocks": [{"cid": "CID", "size": 3, "demand": 4, "pinned": true, "timesServed": 5}],
             "decisions": [{"time": "1970-01-01T00:00:00Z", "action": "would_cache",
                            "cid": "CID", "size": 0, "reason": "hot"}]}
            """
                .replace("CID", BLOCK.toString()));
  }

  @Test
  void topIsUnavailableWhileTheCacheIsOffOrSilent() {
    assertError(get("/api/top", Map.of()), 503, "not running");
    node.snapshot = new CompletableFuture<>();
    assertError(get("/api/top", Map.of()), 503, "did not answer");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "-1", "1001", "ten", "99999999999"})
  void aBadLimitOrSpanIsRefused(String text) {
    assertError(get("/api/top", Map.of("limit", text)), 400, "1 to 1000");
    assertError(get("/api/history", Map.of("span", text)), 400, "5m, 1h, 24h");
  }

  @Test
  void purgeTakesAnyCidOfTheBlock() {
    Response response = purge(Cid.v0(BLOCK.multihash()).toString(), "bearer " + node.token);
    assertThat(response.body()).contains(BLOCK.toString(), "\"purged\":true");
    assertError(purge("<nonsense>", "Bearer " + node.token), 400, "not a CID");
    assertThat(node.purged).containsExactly(BLOCK.multihash());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Bearer ", "Bearer 0123", "Bearer 0123abcde", "Basic  0123abcd"})
  void purgeNeedsTheToken(String authorization) {
    assertError(purge(BLOCK.toString(), authorization), 401, "startrail/token");
    node.token = null;
    assertError(purge(BLOCK.toString(), authorization), 401, "startrail/token");
    assertThat(node.purged).isEmpty();
  }

  @Test
  void routesTakeOneMethod() {
    assertThat(get("/api/purge", Map.of()).headers()).containsEntry("Allow", "POST");
    assertError(call("POST", "/metrics", Map.of(), LOCAL), 405, "GET");
    assertThat(call("HEAD", "/", Map.of(), LOCAL).status()).isEqualTo(200);
    assertError(get("/../config", Map.of()), 404, "no such route");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "localhost",
        "LOCALHOST:1",
        "127.0.0.2:80",
        "[::1]:9464",
        "node.test:9",
        "cache.test"
      })
  void ourNamesReachThePage(String host) {
    node.settings =
        node.settings.with(Options.LISTEN, "node.test:9").with(Options.ALLOWED_HOSTS, "Cache.test");
    Map<String, String> headers = Map.of("host", host, "origin", "http://" + host);
    assertThat(call("GET", "/", Map.of(), headers).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "other.test",
        "localhost.other.test",
        "127.0.0.1.other.test:9464",
        "localhost:9464@other.test",
        "localhost, other.test"
      })
  void aForeignHostReachesOnlyTheMetrics(String host) {
    for (String path : GUARDED) {
      assertError(call("GET", path, Map.of(), Map.of("host", host)), 403, "AllowedHosts");
    }
    assertThat(call("GET", "/metrics", Map.of(), Map.of("host", host)).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({
    "/, http://other.test",
    "/metrics, http://other.test",
    "/api/status, null",
    "/api/purge, http://localhost:3000",
    "/api/top, http://localhost:9464.other.test",
    "/api/history, ''"
  })
  void aForeignOriginReachesNothing(String path, String origin) {
    Map<String, String> headers = Map.of("host", "localhost:9464", "origin", origin);
    assertError(call("GET", path, Map.of(), headers), 403, "another origin");
  }

  @Test
  void thePageLoadsNothingAndRunsOnlyItsOwnScript() {
    Response page = get("/", Map.of());
    assertThat(page.headers().get("Content-Security-Policy"))
        .contains("default-src 'none'", "script-src 'sha256-", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
    assertThat(page.body()).contains("keepRefreshing").doesNotContain(" src=", "innerHTML");
  }

  private Response get(String path, Map<String, String> query) {
    return call("GET", path, query, LOCAL);
  }

  private Response purge(String cid, String authorization) {
    Map<String, String> headers = Map.of("host", "localhost", "authorization", authorization);
    return call("POST", "/api/purge", Map.of("cid", cid), headers);
  }

  private Response call(
      String method, String path, Map<String, String> query, Map<String, String> headers) {
    return routes.handle(new Request(method, path, query, headers)).render().get();
  }

  private static void assertError(Response response, int status, String part) {
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.body()).startsWith("{\"error\":").contains(part);
  }
}
