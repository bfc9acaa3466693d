package io.startrail.it.ops;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static io.startrail.it.harness.Wait.PATIENCE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Wait;
import io.startrail.it.sites.SiteStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Clients read a site and keep their own counts, which its page must then show. */
class SitePageIT extends OnEachHost {
  private static final String MARKUP = "<img src=x onerror=alert(1)>.txt";
  private static final byte[] HOME = "<h1>home</h1>".getBytes(UTF_8);
  private static final byte[] STYLE = Content.random(1, 3000);
  private static final byte[] FILM = Content.random(2, 1_500_000);

  private final AtomicLong httpBytes = new AtomicLong();
  private long bitswapBytes;
  private Host host;
  private int gatewayPort;
  private String name;

  @Test
  void showsWhatClientsCountedAcrossARestartAndANewVersion() throws Exception {
    Wait.untilMidnightIsFar();
    Browser browser = new Browser(lab);
    HostBuilder repo = lab.host(kind).setting("Gateway.Listen", "127.0.0.1:0");
    start(repo);
    Path folder = Files.createDirectories(lab.directory().resolve("site/media")).getParent();
    Files.write(folder.resolve("index.html"), HOME);
    Files.write(folder.resolve("style.css"), STYLE);
    Files.write(folder.resolve("media/film.bin"), FILM);
    Files.writeString(folder.resolve(MARKUP), "text");
    JsonNode first = publish(folder);
    HeliaPeer alice = lab.helia(CLIENT).connect(host.address());
    HeliaPeer bob = lab.helia(CLIENT).connect(host.address());

    Stream.of("127.0.0.2", "127.0.0.3", "127.0.0.4")
        .map(
            client ->
                CompletableFuture.runAsync(() -> browse(client), task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    get("127.0.0.2", "/" + URLEncoder.encode(MARKUP, UTF_8).replace("+", "%20"), "");
    get("127.0.0.2", "/media/film.bin", "Range: bytes=0-99999\r\n");
    String head = get("127.0.0.2", "/media/film.bin", "Range: bytes=100000-\r\n");
    Cid film = Cid.parse(head.replaceFirst("(?si).*etag: \"(\\w+)\".*", "$1"));
    readBlocks(alice, Cid.parse(first.path("cid").asText()), Cid.ofRaw(HOME), film);
    bitswapBytes += alice.readFile(film).join().length;
    readBlocks(bob, Cid.ofRaw(HOME));

    Tab page = browser.open(host.agent().url()).click("#sites h3 a");
    assertShows(page, 3, 2, "/index.html 150 2", "/media/film.bin 1 1", "/" + MARKUP + " 1 0");
    assertThat(page.text("#site-state")).contains("Expires in 364 d", "This cache has the key");
    String subdomain = "http://%s.ipns.localhost:%d/".formatted(name.substring(6), gatewayPort);
    assertThat(first.path("links")).map(JsonNode::asText).contains(subdomain);
    assertThat(page.texts("#site-links dd"))
        .containsExactly(
            subdomain,
            "http://127.0.0.1:" + gatewayPort + name,
            "ipns://" + name.substring(6),
            name);
    page.eval("history.back()");
    page.awaitText("#sites", "blog");
    assertThat(page.text("#site")).isEmpty();
    page.close();

    host.stop();
    start(repo);
    Files.writeString(folder.resolve("news.html"), "news");
    JsonNode second = publish(folder);
    get("127.0.0.2", "/", "");
    get("127.0.0.5", "/index.html", "");
    readBlocks(bob.connect(host.address()), Cid.ofRaw(STYLE));

    page =
        browser.open(
            URI.create(
                host.agent().url().resolve("/") + "#site=" + URLEncoder.encode(name, UTF_8)));
    assertShows(
        page,
        4,
        2,
        "/index.html 152 2",
        "/media/film.bin 1 1",
        "/" + MARKUP + " 1 0",
        "/style.css 0 1");
    assertThat(page.texts("#site-versions tr"))
        .satisfiesExactly(
            row -> assertThat(row).contains(second.path("cid").asText(), "current", "whole"),
            row -> assertThat(row).contains(first.path("cid").asText()).doesNotContain("current"));
    assertThat(page.width(Tab.PHONE_WIDTH).click("h1").scrollsSideways()).isFalse();
    assertThat(startrail("sites", "show", "blog").replaceAll(" +", " "))
        .contains(LocalDate.now(UTC) + " 4 1.5 MB 2 1.5 MB", "152 2 /index.html");
  }

  private void start(HostBuilder repo) throws IOException {
    host = repo.start();
    gatewayPort =
        Integer.parseInt(
            host.process().awaitOutput("gateway at http://[\\d.]+:(\\d+)\\D").group(1));
  }

  private JsonNode publish(Path folder) throws Exception {
    JsonNode report =
        new ObjectMapper()
            .readTree(startrail("publish", folder.toString(), "--site", "blog", "--json"));
    name = report.path("name").asText();
    SiteStatus.awaitWhole(host, name, report.path("cid").asText());
    return report;
  }

  /** Its output. A node without a DHT may have problems to report, so any exit code will do. */
  private String startrail(String... arguments) throws Exception {
    Child command = Commands.on(lab, null, host, arguments);
    command.awaitExit();
    return command.stdout();
  }

  private void browse(String client) {
    for (int i = 0; i < 50; i++) {
      get(client, "/", "");
    }
  }

  /** Reads a path of the site from this address, counts the body, and gives the response's head. */
  private String get(String client, String path, String headers) {
    try (Socket socket = new Socket("127.0.0.1", gatewayPort, InetAddress.getByName(client), 0)) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      String request = "GET " + name + path + " HTTP/1.0\r\n" + headers + "\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));
      String[] reply =
          new String(socket.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
      assertThat(reply[0]).containsPattern("^HTTP/1.. 20[06]");
      httpBytes.addAndGet(reply[1].length());
      return reply[0];
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void readBlocks(HeliaPeer reader, Cid... blocks) throws IOException {
    for (Cid block : blocks) {
      bitswapBytes += reader.getBlock(block).join().length;
    }
  }

  private void assertShows(Tab page, int httpReaders, int bitswapReaders, String... paths) {
    String http = String.format(Locale.ROOT, "%,d", httpBytes.get());
    String bitswap = String.format(Locale.ROOT, "%,d", bitswapBytes);
    page.awaitText("#site-today", http + " bytes", bitswap + " bytes");
    assertThat(page.texts("#site-today .figure"))
        .containsExactly("" + httpReaders, "1.5 MB", "" + bitswapReaders, "1.5 MB");
    assertThat(page.text("#site-bytes .legend")).contains("HTTP 1.5 MB", "Bitswap 1.5 MB");
    assertThat(
            page.eval("document.querySelector('#site-readers g:last-child').textContent").asText())
        .endsWith("HTTP: " + httpReaders + "\nBitswap: " + bitswapReaders);
    page.click("#site-figures summary");
    assertThat(rows(page, "#site-periods"))
        .containsExactly(
            "%s %d %s %d %s"
                .formatted(LocalDate.now(UTC), httpReaders, http, bitswapReaders, bitswap));
    assertThat(rows(page, "#site-paths")).containsExactly(paths);
    page.click("#site-path-spans button").click("#site-spans button");
    assertThat(rows(page, "#site-paths")).as("today's").containsExactly(paths);
    assertThat(page.text("#site-bytes")).contains("each hour", "HTTP 1.5 MB", "Bitswap 1.5 MB");
    assertThat(page.html("#site")).doesNotContain("NaN", "undefined", "<img");
  }

  private static List<String> rows(Tab page, String table) {
    return page.texts(table + " tr").stream().map(row -> row.replace('\t', ' ')).toList();
  }
}
