package io.startrail.agent.status;

import static io.startrail.agent.status.RoutesTest.assertError;
import static io.startrail.agent.status.RoutesTest.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.agent.FakeHost;
import io.startrail.bitswap.Cid;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.Response;
import io.startrail.names.Name;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteRoutesTest {
  private static final Cid OLD = Cid.ofRaw(new byte[1]);
  private static final Cid NEW = FakeNode.ROOT;

  private final FakeNode node = new FakeNode();
  private final FakeSites sites = node.control;
  private final Metrics metrics = new Metrics();
  private final Routes routes =
      new Routes(
          node, metrics, new CounterHistory(metrics.stats(), () -> 0), (request, exchange) -> null);
  private String token = node.token;

  private Response call(String route, Object... query) {
    Map<String, String> parameters = new HashMap<>();
    for (int i = 0; i < query.length; i += 2) {
      parameters.put(query[i].toString(), query[i + 1].toString());
    }
    return RoutesTest.call(
        routes,
        route.matches("history|show") ? "GET" : "POST",
        "/api/sites/" + route,
        parameters,
        Map.of("host", "localhost", "authorization", "Bearer " + token));
  }

  private JsonNode json(String route, Object... query) throws IOException {
    Response response = call(route, query);
    String body = text(response);
    assertThat(response.status()).as(body).isEqualTo(200);
    return new ObjectMapper().readTree(body);
  }

  private void logVersion(Cid root, String path) {
    sites.log.add(
        new VersionReport(
            root, path, null, 1, null, "", sites.log.isEmpty(), VersionReport.Held.UNKNOWN));
  }

  @ParameterizedTest
  @ValueSource(strings = {"add", "rm", "rollback"})
  void aChangeNeedsTheTokenAndARunningCache(String route) {
    token = "another";
    assertError(call(route, "site", "b.test"), 401, "startrail/token");
    assertThat(sites.listings).hasSize(1);

    token = node.token;
    node.control = null;
    assertError(call(route, "site", "b.test"), 503, "not running");
  }

  @Test
  void showsASitesLinksRecordVersionsAndUsage() throws IOException {
    logVersion(NEW, "");

    JsonNode site = json("show", "site", "a.test");

    String expected =
        """
        {"links": {"path": "/ipns/a.test", "uri": "ipns://a.test",
           "gateway": "http://localhost:8080/ipns/a.test",
           "subdomain": "http://a-test.ipns.localhost:8080/", "domain": "http://a.test:8080/"},
         "records": [{"name": "%s", "sequence": 7, "expires": "1970-01-01T00:00:00Z",
           "renewedBy": "publisher"}],
         "usage": {"since": "1970-01-01T00:00:00Z", "exactReaders": 1000, "hours": [],
           "days": [{"start": "1970-01-01T00:00:00Z",
             "bitswap": {"readers": 2, "estimated": false, "bytes": 30},
             "http": {"readers": 1200, "estimated": true, "bytes": 4}}],
           "pathsToday": [], "paths": [{"path": "/<b>", "bitswap": 1, "http": 2, "exact": false}]}}
        """;
    new ObjectMapper()
        .readTree(expected.formatted(FakeSites.KEY))
        .properties()
        .forEach(field -> assertThat(site.path(field.getKey())).isEqualTo(field.getValue()));
    assertThat(site.at("/versions/0/root").asText()).isEqualTo(NEW.toString());
    assertThat(json("show", "site", "a.test", "brief", true).has("versions")).isFalse();
  }

  @Test
  void showsOwnSitesAndPinsTooAndRefusesWhatIsNotFollowed() throws IOException {
    sites.upload(NEW, "blog", "ci");
    sites.upload(OLD, null, "ci");

    assertThat(json("show", "site", "blog").at("/records/0/renewedBy").asText()).isEqualTo("cache");
    JsonNode pin = json("show", "site", OLD);
    assertThat(pin.at("/links/uri").asText()).isEqualTo("ipfs://" + OLD);
    assertThat(pin.at("/links/domain").isNull()).isTrue();
    assertError(call("show", "site", "b.test"), 404, "not a followed site");
    assertError(call("show"), 400, "site is missing");
  }

  @Test
  void aSiteIsAddedWithItsOptionsAndRemovedInAnySpelling() throws IOException {
    String origins = "https://one.test\nhttps://two.test";
    assertThat(json("add", "site", "https://B.test/", "refresh", "5m", "origins", origins))
        .hasToString(
            """
            {"name":"/ipns/b.test","label":null,"sources":["added"],"updated":false,"problems":[]}""");
    assertThat(sites.added.get(0).refresh()).hasMinutes(5);
    assertThat(sites.added.get(0).gateways()).hasSize(2);
    assertThat(json("add", "site", "b.test").path("updated").asBoolean()).isTrue();
    assertError(call("add", "site", "b.test", "storageMax", "x"), 400, "the site has StorageMax");

    assertThat(json("rm", "site", "ipns://b.test").path("sources")).isEmpty();
    assertError(call("rm", "site", "b.test"), 404, "not a followed site");
    assertError(call("rm", "site", "nonsense"), 404, "no site has the label");
    assertError(call("rm"), 400, "site is missing");
  }

  @Test
  void aSiteOfTheConfigStays() throws IOException {
    assertError(call("rm", "site", "a.test", "force", true), 409, "Startrail.Sites");
    json("add", "site", "a.test");
    assertThat(json("rm", "site", "a.test").path("sources")).hasToString("[\"config\"]");
  }

  @Test
  void everybodysPinsOfACidGoOnlyByForce() throws IOException {
    sites.upload(NEW, null, "ci");
    sites.upload(Cid.v1(Cid.DAG_PB, NEW.multihash()), null, "laptop");
    json("add", "site", NEW);

    assertThat(json("rm", "site", NEW).path("sources")).hasToString("[\"pinned\"]");
    assertError(call("rm", "site", NEW), 409, "startrail export /ipfs/" + NEW);
    assertError(call("rm", "site", NEW + "/below", "force", true), 404, "not a followed site");
    assertThat(sites.pins).hasSize(2);
    assertThat(json("rm", "site", NEW, "force", true).path("unpinned").asInt()).isEqualTo(2);
    assertThat(sites.pins).isEmpty();
  }

  @Test
  void anOwnSiteNeedsForceOnceItHasAVersion() throws IOException {
    assertThat(json("add", "label", "blog").path("name").asText())
        .isEqualTo(FakeSites.KEY.toString());
    json("rm", "site", "blog");
    sites.upload(NEW, "blog", "ci");

    assertError(call("rm", "site", FakeSites.KEY), 409, "startrail export blog");
    assertThat(json("rm", "site", " Blog", "force", true).path("label").asText()).isEqualTo("blog");
    assertThat(sites.pins).isEmpty();
  }

  @Test
  void aLabelHidesADomainButNeverACid() throws IOException {
    sites.upload(NEW, "a.test", "ci");
    sites.listings.add(SiteListing.own(new Name.Key(FakeHost.peer(2)), OLD.toString(), null));

    json("refresh", "site", "a.test");
    json("refresh", "site", "/ipns/a.test");
    assertThat(sites.refreshed).containsExactly(FakeSites.KEY.toString(), "/ipns/a.test");
    assertError(call("refresh", "site", OLD), 404, "/ipfs/" + OLD);
  }

  @Test
  void anOwnSitesHistoryIsItsPinsAndItCanGoBack() throws IOException {
    sites.upload(OLD, "blog", Owner.OPERATOR.name());
    sites.upload(NEW, "blog", "ci");
    sites.upload(OLD, null, "other");

    JsonNode versions = json("history", "site", "blog").path("versions");
    assertThat(versions.findValuesAsText("current")).containsExactly("true", "false");
    assertThat(versions.findValuesAsText("token")).containsExactly("ci", "null");
    assertThat(versions.findValuesAsText("held")).containsOnly("part");
    assertThat(json("rollback", "site", "blog", "cid", OLD).path("root").asText())
        .isEqualTo(OLD.toString());
    assertError(call("rollback", "site", "blog", "cid", Cid.ofRaw(new byte[5])), 404, "version");
    assertError(call("rollback", "site", "blog", "cid", ""), 400, "not a CID");
    assertError(call("history", "site", OLD), 400, "never changes");
  }

  @Test
  void aVersionThatAnotherHolderOfTheKeyPublishedIsListed() throws IOException {
    sites.upload(OLD, "blog", "ci");
    sites.own.put(new SiteLabel("blog"), new Publishing.OwnSite(FakeSites.KEY, NEW));

    assertThat(json("history", "site", "blog").at("/versions/0").toString())
        .contains(NEW.toString(), "\"current\":true", "\"time\":null");
  }

  @Test
  void aDomainIsToldItsDnsRecord() {
    logVersion(NEW, "");
    assertError(call("rollback", "site", "a.test"), 409, "knows no earlier version");
    logVersion(OLD, "");
    assertError(
        call("rollback", "site", "a.test"), 409, "_dnslink.a.test. TXT \\\"dnslink=/ipfs/" + OLD);
    sites.upload(NEW, "blog", "ci");
    assertError(call("rollback", "site", "a.test"), 409, "startrail sites rollback blog");
  }

  @Test
  void aForeignKeyIsToldItsCommandWithoutThePathThatIsFollowed() throws IOException {
    String name = FakeSites.KEY + "/docs";
    json("add", "site", name);
    logVersion(NEW, "/docs");
    logVersion(OLD, "/a b/docs");

    String key = FakeSites.KEY.toString().replace("/ipns/", "");
    assertError(
        call("rollback", "site", name),
        409,
        "ipfs name publish --key=%s '/ipfs/%s/a b'\"".formatted(key, OLD));
  }

  @Test
  void aSoundPinHasNoSeriesOfItsOwn() {
    sites.upload(OLD, null, "ci");

    assertThat(metrics.exporter(node).get())
        .contains("startrail_sites 2.0", "site=\"/ipns/a.test\"")
        .doesNotContain(OLD.toString());
  }
}
