package io.startrail.agent.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.addresses.IpText;
import io.startrail.agent.FakeHost;
import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.settings.Options;
import io.startrail.http.Exchange;
import io.startrail.http.Request;
import io.startrail.http.Response;
import java.io.IOException;
import java.net.InetAddress;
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
      List.of(
          "/",
          "/api/status",
          "/api/top",
          "/api/history",
          "/api/purge",
          "/api/why",
          "/api/peers",
          "/api/sites",
          "/api/sites/refresh",
          "/startrail/v1/begin",
          "/api/sites/add",
          "/api/sites/rm",
          "/api/sites/history",
          "/api/sites/rollback",
          "/unknown");

  private final FakeNode node = new FakeNode();
  private final Metrics metrics = new Metrics();
  private final Routes routes =
      new Routes(
          node,
          metrics,
          new CounterHistory(metrics.stats(), () -> 0),
          (request, exchange) ->
              CompletableFuture.completedFuture(Response.of(200, "text/plain", "deployed")));

  @Test
  void statusHasTheNodeAndItsFigures() throws IOException {
    metrics.stats().add(Event.HIT, 5);
    metrics.stats().add(Event.SERVED_BYTES, 1L << 40);
    metrics.stats().set(Gauge.CACHE_BLOCKS, 9);
    JsonNode status = JSON.readTree(text(get("/api/status", Map.of())));
    assertThat(status.at("/state").asText()).isEqualTo("observing");
    assertThat(status.at("/publish").asText()).isEqualTo("http://127.0.0.1:5002");
    assertThat(status.at("/mode").asText()).isEqualTo("cache");
    assertThat(status.at("/hooks")).hasToString("{\"dht\":true,\"bitswap\":false}");
    assertThat(status.at("/problems/0").asText()).isEqualTo("a \"quoted\" problem");
    assertThat(status.at("/counters/lookups")).hasToString("{\"hit\":5,\"miss\":0}");
    assertThat(status.at("/counters/served_bytes").asLong()).isEqualTo(1L << 40);
    assertThat(status.at("/gauges/cache_blocks").asInt()).isEqualTo(9);
  }

  @Test
  void statusHasTheVerdict() throws IOException {
    JsonNode verdict = json("/api/status", Map.of()).get("verdict");
    assertThat(verdict.toString())
        .startsWith("{\"level\":\"bad\",\"headline\":\"Unreachable\",\"reach\":\"no\"");
    assertJson(
        verdict.at("/statements/1"),
        """
        {"level": "bad", "text": "Strangers cannot reach this node. It hides.",
         "advice": "Announce it."}
        """);
    assertThat(verdict.at("/problems/0").asText()).isEqualTo("a \"quoted\" problem");
  }

  @Test
  void statusSaysHowCrowdedTheGatewayIs() throws IOException {
    assertThat(json("/api/status", Map.of()).get("gatewayLoad"))
        .isEqualTo(
            JSON.readTree(
                """
                {"connections": 5, "waiting": 3, "refusals":
                 {"address_limit": 9, "connection_limit": 0, "wait_limit": 0, "memory_limit": 0}}
                """));
  }

  @Test
  void statusSaysHowTheNodeIsReached() throws IOException {
    assertThat(json("/api/status", Map.of()).get("network"))
        .isEqualTo(
            JSON.readTree(
                """
                {"connectedPeers": 2, "routingTable": 3, "lanRoutingTable": 1, "listening": [],
                 "announced": ["/ip4/10.0.0.2/tcp/1"], "observed": {"44.1.0.2": 2},
                 "dialledIn": 5, "relayed": [], "faults": ["unannounced"]}
                """));
  }

  @Test
  void topNamesFilesAsPeersDidAndBlocksByRawCid() throws IOException {
    CachedFile file = new CachedFile(FakeNode.ROOT, "/ipns/a.test/<b>", 8, 6, 2, 4, true, 3, 1, 18);
    Decision.Action cached = Decision.Action.CACHED;
    List<Decision> decisions =
        List.of(
            new Decision(
                Instant.ofEpochSecond(1), cached, BLOCK.multihash(), 3, "below", file, null),
            new Decision(
                Instant.EPOCH,
                Decision.Action.WOULD_CACHE,
                BLOCK.multihash(),
                0,
                "hot",
                null,
                null),
            new Decision(
                Instant.EPOCH, cached, FakeNode.ROOT.multihash(), 3, "2 peers", file, null));
    Snapshot.HotBlock hot = new Snapshot.HotBlock(BLOCK.multihash(), 3, 4, true, 5);
    node.snapshot =
        CompletableFuture.completedFuture(new Snapshot(List.of(file), List.of(hot), decisions));
    JsonNode top = json("/api/top", Map.of("limit", "1000"));
    assertJson(
        top.get("files"),
        """
        [{"cid": "ROOT", "path": "/ipns/a.test/<b>", "size": 8, "heldBytes": 6, "heldBlocks": 2,
          "shareHeld": 0.75, "demand": 4, "pinned": true, "readers": 3, "servedBytes": 18}]
        """);
    assertJson(
        top.get("blocks"),
        "[{\"cid\": \"CID\", \"size\": 3, \"demand\": 4, \"pinned\": true, \"timesServed\": 5}]");
    assertJson(
        top.at("/decisions/1"),
        """
        {"time": "1970-01-01T00:00:00Z", "action": "would_cache", "cid": "CID", "size": 0,
         "reason": "hot", "file": null}
        """);
    assertThat(top.get("fileDecisions")).hasSize(2);
    assertJson(
        top.at("/fileDecisions/0"),
        """
        {"time": "1970-01-01T00:00:01Z", "action": "cached", "cid": "ROOT",
         "path": "/ipns/a.test/<b>", "blocks": 2, "size": 6, "reason": "2 peers"}
        """);
  }

  @Test
  void listsSitesAndPeersAndSaysWhy() throws IOException {
    assertJson(
        json("/api/sites", Map.of()).at("/sites/0"),
        """
        {"name": "/ipns/a.test", "state": "filling", "root": "ROOT", "nextRoot": null,
         "size": 3000, "heldBytes": 2999, "shareHeld": 0.999, "resolved": "1970-01-01T00:01:00Z",
         "lookup": "answered", "servedBytes": 8, "siblings": 1, "findable": "lan_only",
         "lookedUp": "1970-01-01T00:02:00Z", "problems": ["stale"], "label": null,
         "sources": ["config"], "tokens": [], "leftOut": 2, "lookupFailure": null}
        """);
    for (int number = 1; number <= 3; number++) {
      node.host.peers.put(FakeHost.peer(number), IpText.parse("10.0.0." + number));
    }
    assertJson(
        json("/api/peers", Map.of("limit", "1")),
        """
        {"connected": 3, "peers": [{"peerId": "PEER", "ip": "10.0.0.2", "scope": "private",
          "listening": [], "cache": true, "reader": false, "openWants": 4, "roundTripMillis": 3.0}]}
        """
            .replace("PEER", FakeHost.peer(2).toString()));
    assertThat(json("/api/why", Map.of("cid", BLOCK.toString())).get("reason").asText())
        .isEqualTo("too_little_demand");
    assertError(get("/api/why", Map.of()), 400, "not a CID");
  }

  @Test
  void aLookupTakesALinkOrALabelAndRefusesOtherText() throws IOException {
    node.control.upload(BLOCK, "blog", "ci");
    for (String text : List.of("https://a.test/b?c", " Blog", "blog/about.html")) {
      assertThat(json("/api/why", Map.of("q", text)).get("reason").asText())
          .isEqualTo("too_little_demand");
    }
    assertThat(node.lookedUp)
        .containsExactly("/ipns/a.test/b", FakeSites.KEY.toString(), FakeSites.KEY + "/about.html");
    assertError(get("/api/why", Map.of("q", "shop")), 400, "not a CID, an IPNS key, a domain");
    assertError(get("/api/why", Map.of("q", "")), 400, "empty");
  }

  @Test
  void aPathIsDecodedOnlyIfItDoesNotExistAsItStands() throws IOException {
    String path = "/ipfs/" + BLOCK + "/a%20b";
    json("/api/why", Map.of("q", path));
    node.missingEntries.add("a%20b");
    json("/api/why", Map.of("q", path));
    assertThat(node.lookedUp).containsExactly(path, path, path.replace("%20", " "));

    node.missingEntries.add("a b");
    JsonNode nothing = json("/api/why", Map.of("q", path));
    assertThat(nothing.get("reason").asText()).isEqualTo("no_such_path");
    assertThat(nothing.fieldNames())
        .toIterable()
        .containsExactlyElementsOf(
            json("/api/why", Map.of("cid", BLOCK.toString())).properties().stream()
                .map(Map.Entry::getKey)
                .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "/api/status, same-site, script, 403",
    "/metrics, cross-site, image, 403",
    "/api/status, same-site, document, 403",
    "/, same-site, iframe, 403",
    "/, cross-site, document, 200",
    "/api/status, none, document, 200",
    "/api/status, same-origin, empty, 200"
  })
  void anotherPageMayOnlyLinkToThePage(String path, String site, String use, int status) {
    var headers = Map.of("host", "localhost", "sec-fetch-site", site, "sec-fetch-dest", use);
    assertThat(call("GET", path, Map.of(), headers).status()).isEqualTo(status);
  }

  @Test
  void topIsUnavailableWhileTheCacheIsOffOrSilent() {
    assertError(get("/api/top", Map.of()), 503, "not running");
    assertError(routes.error(504, "too long"), 503, "did not answer");
    node.snapshot = CompletableFuture.failedFuture(new IllegalStateException());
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
    assertThat(text(response)).contains(BLOCK.toString(), "\"purged\":true");
    assertError(purge("<nonsense>", "Bearer " + node.token), 400, "not a CID");
    assertThat(node.purged).containsExactly(BLOCK.multihash());
  }

  @ParameterizedTest
  @CsvSource({"true, '\"blocks\":4'", "false, '\"blocks\":1'", "yes, must be true or false"})
  void purgeMayBeRecursive(String recursive, String answer) {
    var query = Map.of("cid", BLOCK.toString(), "recursive", recursive);
    var headers = Map.of("host", "localhost", "authorization", "Bearer " + node.token);
    assertThat(text(call("POST", "/api/purge", query, headers))).contains(answer);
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
  void aRefreshNeedsTheTokenAndTakesAFollowedSiteOrNone() {
    String route = "/api/sites/refresh";
    var headers = Map.of("host", "localhost", "authorization", "Bearer " + node.token);

    assertError(call("POST", route, Map.of(), LOCAL), 401, "startrail/token");
    assertError(call("POST", route, Map.of("site", "/ipns/b.test"), headers), 404, "followed site");
    assertThat(text(call("POST", route, Map.of("site", "/ipns/a.test"), headers)))
        .contains("a.test");
    assertThat(call("POST", route, Map.of(), headers).status()).isEqualTo(200);
    assertThat(node.control.refreshed).containsExactly("/ipns/a.test", "all");
  }

  @Test
  void aDeployNeedsTheToken() {
    var headers = Map.of("host", "localhost", "authorization", "Bearer " + node.token);

    assertError(call("POST", "/startrail/v1/begin", Map.of(), LOCAL), 401, "startrail/token");
    assertThat(text(call("POST", "/startrail/v1/begin", Map.of(), headers))).isEqualTo("deployed");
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
    assertThat(text(page)).contains("keepRefreshing").doesNotContain(" src=", "innerHTML");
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
    return call(routes, method, path, query, headers);
  }

  static Response call(
      Routes routes,
      String method,
      String path,
      Map<String, String> query,
      Map<String, String> headers) {
    Exchange inline =
        new Exchange() {
          @Override
          public void onEnd(Runnable action) {}

          @Override
          public void execute(Runnable task) {
            task.run();
          }
        };
    InetAddress client = InetAddress.getLoopbackAddress();
    return routes.handle(new Request(method, path, "", query, headers, client), inline).join();
  }

  private JsonNode json(String path, Map<String, String> query) throws IOException {
    return JSON.readTree(text(get(path, query)));
  }

  static String text(Response response) {
    return UTF_8.decode(response.body().next().join()).toString();
  }

  private static void assertJson(JsonNode actual, String expected) throws IOException {
    assertThat(actual)
        .isEqualTo(
            JSON.readTree(
                expected.replace("\"CID", "\"" + BLOCK).replace("\"ROOT", "\"" + FakeNode.ROOT)));
  }

  static void assertError(Response response, int status, String part) {
    assertThat(response.status()).isEqualTo(status);
    assertThat(text(response)).startsWith("{\"error\":").contains(part);
  }
}
