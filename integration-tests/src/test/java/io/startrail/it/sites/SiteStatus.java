package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.function.Predicate;

/** What a cache's API says of its sites. */
public final class SiteStatus {
  private static final ObjectMapper JSON = new ObjectMapper();

  private SiteStatus() {}

  /** A cache on a public machine, whose API answers the test. */
  static HostBuilder cacheOn(KuboDht dht, HostKind kind) throws IOException {
    Machine machine = dht.lab().internet().publicMachine();
    return dht.lab()
        .host(kind, machine)
        .bootstrap(dht.addresses())
        .setting("AllowedHosts", List.of(machine.controlIp()));
  }

  /** The site's report, or a missing node. */
  static JsonNode of(Host cache, String name) throws IOException, InterruptedException {
    HttpResponse<String> response = cache.agent().get("/api/sites");
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return JSON.readTree(response.body()).findParents("name").stream()
        .filter(site -> site.get("name").asText().equals(name))
        .findFirst()
        .orElse(JSON.missingNode());
  }

  public static JsonNode awaitSite(Host cache, String name, Predicate<JsonNode> wanted) {
    return await(name).until(() -> of(cache, name), wanted);
  }

  public static void awaitWhole(Host cache, String name, String root) {
    awaitSite(cache, name, site -> isIn(site, "whole") && site.path("root").asText().equals(root));
  }

  static boolean isIn(JsonNode site, String state) {
    return site.path("state").asText().equals(state);
  }
}
