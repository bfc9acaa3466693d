package io.startrail.it.uploads;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.it.gateway.Web;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A running node that takes uploads, as a publisher and a reader see it. */
record Target(Host host, URI endpoint, Web gateway) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Starts it on this machine's loopback, again and again if need be. */
  static Target start(HostBuilder builder) throws IOException {
    Host host =
        builder
            .setting("Publish.Listen", "127.0.0.1:0")
            .setting("Gateway.Listen", "127.0.0.1:0")
            .start();
    return new Target(
        host,
        URI.create("http://127.0.0.1:" + portOf("publishers", host)),
        new Web("127.0.0.1", portOf("gateway", host)));
  }

  static int portOf(String server, Host host) {
    return Integer.parseInt(
        host.process().awaitOutput(server + " at http://[\\d.]+:(\\d+)\\D").group(1));
  }

  static String token(HostBuilder builder, String name, String... sites) throws IOException {
    return new TokenFile(builder.repo().path())
        .add(name, Owner.NO_QUOTA, Stream.of(sites).map(SiteLabel::new).toList());
  }

  DagImport beginImport(String token) throws IOException {
    return new DagImport(endpoint, token);
  }

  void upload(String token, SeededSite site) throws IOException {
    try (DagImport upload = beginImport(token)) {
      String reply = upload.send(site.car()).end().reply();
      assertThat(DagImport.acknowledges(reply, site.root())).as(reply).isTrue();
    }
  }

  /** The IDs of the token's pins by their roots. Fails if one is not pinned. */
  Map<String, String> pins(String token) throws IOException, InterruptedException {
    String list = call("GET", "/pins?limit=1000&status=queued,pinning,pinned,failed", token, 200);
    Map<String, String> ids = new HashMap<>();
    for (JsonNode pin : JSON.readTree(list).get("results")) {
      assertThat(pin.get("status").asText()).as(list).isEqualTo("pinned");
      ids.put(pin.at("/pin/cid").asText(), pin.get("requestid").asText());
    }
    return ids;
  }

  void unpin(String token, String id) throws IOException, InterruptedException {
    call("DELETE", "/pins/" + id, token, 202);
  }

  /** The names of the sites that the operator's API lists. */
  Set<String> sites() throws IOException, InterruptedException {
    Set<String> names = new HashSet<>();
    JSON.readTree(host.agent().get("/api/sites").body())
        .get("sites")
        .forEach(site -> names.add(site.get("name").asText()));
    return names;
  }

  HttpResponse<byte[]> readCar(String path) throws IOException, InterruptedException {
    return gateway.get(path + "?format=car&car-dups=n");
  }

  /** Reads every block of the site from the gateway. */
  void assertServes(SeededSite site) throws IOException, InterruptedException {
    HttpResponse<byte[]> read = readCar("/ipfs/" + site.root());
    assertThat(read.statusCode()).as("the status of %s", site.root()).isEqualTo(200);
    assertThat(Arrays.mismatch(read.body(), site.car()))
        .as("the first wrong byte of %s", site.root())
        .isEqualTo(-1);
  }

  private String call(String method, String target, String token, int status)
      throws IOException, InterruptedException {
    HttpResponse<String> response =
        Endpoint.HTTP.send(
            HttpRequest.newBuilder(endpoint.resolve(target))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .header("Authorization", "Bearer " + token)
                .timeout(PATIENCE)
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    return response.body();
  }
}
