package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.it.gateway.Web;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Role;
import io.startrail.node.files.StoredFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Lookups typed into the page. The figures that they must show are those that the readers counted.
 */
class LookupIT {
  private static final String ANSWER = "#lookup-answer";

  @RegisterExtension final Lab lab = new Lab();
  private Host host;
  private Web gateway;
  private Node origin;
  private List<Node> readers;
  private Tab page;

  @Test
  void tellsOfEvictedHeldPartlyHeldDeniedAndUnknownItems() throws Exception {
    Browser browser = new Browser(lab);
    host =
        lab.host(HostKind.EMBEDDED)
            .setting("Gateway.Listen", "127.0.0.1:0")
            .setting("Gateway.FetchOthers", true)
            .setting("Popularity.Hop", "1h")
            .start();
    gateway =
        new Web(
            "127.0.0.1",
            Integer.parseInt(
                host.process().awaitOutput("gateway at http://[\\d.]+:(\\d+)\\D").group(1)));
    // With a port, the readers would find the origin through the host's DHT and go there.
    origin = connected(Node.builder().listen(List.of()));
    readers =
        List.of(
            connected(Node.builder().role(Role.LIGHT)), connected(Node.builder().role(Role.LIGHT)));
    page = browser.open(host.agent().url());

    evicted();
    held();
    partlyHeld();
    denied();
    unknown();
  }

  private void evicted() throws Exception {
    Cid cid = origin.put(Content.random(1, 61_000));
    long sent = readOverHttp("/ipfs/" + cid) + readOverBitswap(cid, readers.subList(0, 1));
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= sent);
    Instant before = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    host.reconfigure("StorageMax", "50kB");
    await("the eviction").until(() -> !host.repo().caches(cid));
    Instant after = Instant.now();
    host.reconfigure("StorageMax", "10MB");

    assertThat(lookUp("ipfs://" + cid, "Evicted"))
        .contains("the cache was over its cap")
        .contains("It had 2 readers before it went: 1 over Bitswap and 1 over HTTP.");
    assertThat(facts())
        .containsEntry("Served", kilobytes(sent))
        .containsEntry("Demand", "2")
        .doesNotContainKey("Held");
    String time = page.eval("document.querySelector('#lookup .sentences time').dateTime").asText();
    assertThat(Instant.parse(time)).isBetween(before, after);
  }

  private void held() throws Exception {
    byte[] block = Content.random(2, 43_000);
    Cid cid = origin.put(block);
    long before = host.metric("startrail_served_bytes_total");
    long sent = readOverHttp("/ipfs/" + cid) + readOverBitswap(cid, readers);
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= before + sent);

    assertThat(lookUp("http://" + cid + ".ipfs.localhost:8080/?filename=a%20b#top", "Held"))
        .contains("It is held whole.", "asked for through the gateway", "in demand now")
        .contains("It has had 3 readers since it was cached: 2 over Bitswap and 1 over HTTP.");
    String size = kilobytes(block.length);
    assertThat(facts())
        .containsEntry("CID", cid.toString())
        .containsEntry("Held", size + " of " + size + " (100%), in 1 block")
        .containsEntry("Served", kilobytes(sent))
        .containsEntry("Demand", "3");
    assertThat(facts().get("Last read by"))
        .contains(readers.get(0).id().toString(), readers.get(1).id().toString())
        .containsSubsequence("over Bitswap", "over Bitswap", "127.0.0.1", "over HTTP");
  }

  private void partlyHeld() throws Exception {
    StoredFile file = origin.addFile(new ByteArrayInputStream(Content.random(3, 400_000)), 100_000);
    long before = host.metric("startrail_served_bytes_total");
    long sent = readOverHttp("/ipfs/" + file.root());
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= before + sent);
    long size = sent + origin.get(file.root(), PATIENCE).join().length;
    long held = size - origin.get(file.blocks().get(0), PATIENCE).join().length;
    run("purge", file.blocks().get(0).toString());

    assertThat(lookUp("http://" + gateway + "/ipfs/" + file.root(), "Partly held"))
        .contains(
            100 * held / size + "% of it is held.",
            "A part of it was purged at",
            "the operator asked")
        .contains("1 reader since it was cached: 0 over Bitswap and 1 over HTTP.");
    assertThat(facts())
        .containsEntry("Held", heldFact(held, size, file.blocks().size() - 1))
        .containsEntry("Served", kilobytes(sent))
        .containsEntry("Demand", "1");
  }

  private void denied() throws Exception {
    Path folder = Files.createDirectory(lab.directory().resolve("site"));
    Files.write(folder.resolve("a b.bin"), Content.random(4, 7000));
    Files.write(folder.resolve("bad.bin"), Content.random(5, 9000));
    run("publish", folder.toString(), "--site", "blog");
    JsonNode site =
        await("the site is whole")
            .until(
                () ->
                    new ObjectMapper()
                        .readTree(host.agent().get("/api/sites").body())
                        .at("/sites/0"),
                report -> report.path("state").asText().equals("whole"));
    String name = site.path("name").asText();
    long before = host.metric("startrail_served_bytes_total");
    long sent = readOverHttp(name + "/bad.bin");
    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= before + sent);
    Cid bad = Cid.ofRaw(Content.random(5, 9000));
    Path lists = Files.createDirectory(host.repo().path().resolve("denylists"));
    Files.writeString(lists.resolve("my.deny"), "# mine\n/ipfs/" + bad + "\n");
    page.awaitText("#sites", "whole, except 1 denied");

    assertThat(lookUp("blog/bad.bin", "Denied"))
        .contains("my.deny line 2", "because a denylist covered it")
        .contains("It had 1 reader before it went: 0 over Bitswap and 1 over HTTP.");
    assertThat(facts())
        .containsEntry("CID", bad.toString())
        .containsEntry("Served", kilobytes(sent));
    assertThat(lookUp("blog", "Partly denied"))
        .contains(
            "whole, except for 1 item on a denylist", "The operator published it to the site blog");
    long listing = readOverHttp("/ipfs/" + site.path("root").asText() + "?format=raw");
    assertThat(facts())
        .containsEntry("Held", heldFact(listing + 7000, listing + 16_000, 2))
        .containsEntry("Site", "blog");
    assertThat(run("why", "http://" + gateway + name + "/a%20b.bin?x=1"))
        .contains(
            "It is held whole.", "part of the site blog", "Nobody has read it", "7.0 kB of 7.0 kB");
    assertThat(lookUp("blog/<b>x", "No such path")).contains("there is no \"<b>x\"");
  }

  private void unknown() throws Exception {
    Cid cid = origin.put(Content.random(6, 100));

    assertThat(lookUp(cid + "/a", "Not held")).contains("can be followed only as far as");
    page.go(URI.create("about:blank")).go(host.agent().url().resolve("/#lookup=" + cid));
    page.awaitText(ANSWER, "Not held", "No request for it was heard");
    assertThat(page.value("#lookup input")).isEqualTo(cid.toString());
    assertThat(facts()).isEqualTo(Map.of("CID", cid.toString(), "Demand", "0"));
    assertThat(host.repo().caches(cid)).as("fetched for a lookup").isFalse();

    page.type("#lookup input", "nonsense").press("Enter");
    page.awaitText(ANSWER, "\"nonsense\" cannot be looked up");
  }

  private String lookUp(String text, String outcome) throws IOException {
    // The answer before must not pass for this one.
    page.type("#lookup input", " ")
        .press("Enter")
        .awaitTrue("document.querySelector('" + ANSWER + "').hidden");
    page.type("#lookup input", text).press("Enter").awaitText(ANSWER, "Looked up");
    assertThat(page.text(ANSWER + " .pill")).as(page.text(ANSWER)).isEqualTo(outcome);
    assertThat(page.width(Tab.PHONE_WIDTH).scrollsSideways()).isFalse();
    page.width(Tab.DESKTOP_WIDTH);
    return page.text(ANSWER + " .sentences");
  }

  private Map<String, String> facts() {
    List<String> names = page.texts(ANSWER + " dt");
    List<String> values = page.texts(ANSWER + " dd");
    return IntStream.range(0, names.size())
        .boxed()
        .collect(Collectors.toMap(names::get, values::get));
  }

  private static String heldFact(long held, long size, int blocks) {
    return "%s of %s (%s%%), in %s blocks"
        .formatted(kilobytes(held), kilobytes(size), 100 * held / size, blocks);
  }

  /** To three digits, as the page rounds. */
  private static String kilobytes(long bytes) {
    BigDecimal rounded = BigDecimal.valueOf(bytes, 3).round(new MathContext(3));
    return rounded.stripTrailingZeros().toPlainString() + " kB";
  }

  private long readOverHttp(String path) throws Exception {
    HttpResponse<byte[]> response = gateway.get(path);
    assertThat(response.statusCode()).as(path).isEqualTo(200);
    return response.body().length;
  }

  private static long readOverBitswap(Cid cid, List<Node> nodes) {
    return nodes.stream().mapToLong(node -> node.get(cid, PATIENCE).join().length).sum();
  }

  private Node connected(NodeBuilder builder) throws IOException {
    Node node = lab.node(builder);
    node.connect(host.address()).join();
    return node;
  }

  private String run(String... arguments) throws Exception {
    Child command = Commands.on(lab, null, host, arguments);
    assertThat(command.awaitExit()).withFailMessage(command::output).isZero();
    return command.stdout();
  }
}
