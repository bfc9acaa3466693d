package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A cache signs for its own sites, and Kubo and a second cache go by what it signs. */
class SignedNameIT extends OnEachHost {
  private static final int GATEWAY_PORT = 8080;

  private Machine machine;
  private Host cache;
  private Kubo reader;

  @Test
  void aNameMovesFromKuboToTheCacheAndItsDeploysReachASibling() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo publisher = dht.client();
    String name = "/ipns/" + publisher.cli("key", "gen", "--type=rsa", "blog");
    String old = new Pages(lab).with("index.html", 1, 2000).addTo(publisher);
    publisher.cli("name", "publish", "--key=blog", "--sequence=41", old);
    String key = lab.directory().resolve("blog.pem").toString();
    publisher.cli("key", "export", "blog", "--format=pem-pkcs8-cleartext", "--output=" + key);
    publisher.stop();
    machine = lab.internet().publicMachine();
    cache =
        lab.host(kind, machine)
            .bootstrap(dht.addresses())
            .setting("Gateway.Listen", "0.0.0.0:" + GATEWAY_PORT)
            .start();
    // So seldom that only gossip can bring it a new record.
    Map<String, String> followed = Map.of("Root", name, "Refresh", "1h");
    Host sibling = SiteStatus.cacheOn(dht, kind).setting("Sites", List.of(followed)).start();
    reader = dht.client();
    dht.awaitInRoutingTables(cache);

    JsonNode first = deploy("first", "--site", "blog", "--key", key);
    assertThat(first.path("name").asText()).isEqualTo(name);
    assertKuboReads(first, "first", 42);

    SiteStatus.awaitWhole(sibling, name, first.path("cid").asText());
    JsonNode second = deploy("second", "--site", "blog");
    SiteStatus.awaitWhole(sibling, name, second.path("cid").asText());
    assertKuboReads(second, "second", 43);

    JsonNode shop = deploy("shop", "--site", "shop");
    assertKuboReads(shop, "shop", 0);
    Path made = cache.repo().cache().resolve("keys/shop.key");
    assertThat("/ipns/" + reader.cli("key", "import", "shop", made.toString()))
        .isEqualTo(shop.path("name").asText());
  }

  private JsonNode deploy(String page, String... flags) throws Exception {
    Path folder = Files.createDirectory(lab.directory().resolve(page));
    Files.writeString(folder.resolve("index.html"), page);
    List<String> arguments = new ArrayList<>(List.of("publish", folder.toString(), "--json"));
    arguments.addAll(List.of(flags));
    Child publish = Commands.on(lab, machine, cache, arguments.toArray(String[]::new));
    assertThat(publish.awaitExit()).as(publish.output()).isZero();
    return new ObjectMapper().readTree(publish.stdout());
  }

  private void assertKuboReads(JsonNode deployed, String page, long sequence) throws Exception {
    String name = deployed.path("name").asText();
    String root = "/ipfs/" + deployed.path("cid").asText();
    Path record = lab.directory().resolve(page + ".ipns-record");
    URI route =
        URI.create("http://" + machine.controlIp() + ":" + GATEWAY_PORT + "/routing/v1" + name);
    Endpoint.HTTP.send(
        HttpRequest.newBuilder(route).header("Accept", "application/vnd.ipfs.ipns-record").build(),
        BodyHandlers.ofFile(record));
    JsonNode inspected =
        new ObjectMapper()
            .readTree(
                reader.cli("name", "inspect", "--enc=json", "--verify=" + name, record.toString()));

    assertThat(inspected.at("/Validation/Valid").asBoolean()).as("%s", inspected).isTrue();
    assertThat(inspected.at("/Entry/Value").asText()).isEqualTo(root);
    assertThat(inspected.at("/Entry/Sequence").asLong(-1)).isEqualTo(sequence);
    await("Kubo resolves the name by the DHT")
        .ignoreExceptions()
        .until(() -> reader.cli("name", "resolve", "--nocache", name), root::equals);
    assertThat(new String(KuboDht.read(reader, root + "/index.html"), UTF_8)).isEqualTo(page);
  }
}
