package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.gateway.Web;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Wait;
import io.startrail.it.ops.Tab.Theme;
import io.startrail.node.Node;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The main page in Chromium. The steps share one node, as starting it takes longer than they do.
 */
class StatusPageIT {
  private static final int BLOCK_BYTES = 50_000;
  private static final int PAGE_BYTES = 7_000;

  @RegisterExtension final Lab lab = new Lab();

  private Browser browser;
  private Host host;
  private Web gateway;
  private Tab page;
  private Cid cached;
  private List<CountingReader> readers;

  @Test
  void showsWhatReadersCountedAndCanBeUsedByKeyboardAndOnAPhone() throws Exception {
    Wait.untilMidnightIsFar();
    browser = new Browser(lab);
    host =
        lab.host(HostKind.EMBEDDED)
            .setting("StorageMax", "1MB")
            .setting("Popularity.Hop", "10m")
            .setting("AllowedHosts", List.of("node.test"))
            .setting("Gateway.Listen", "127.0.0.1:0")
            .setting("Publish.Listen", "127.0.0.1:0")
            .start();
    String port = host.process().awaitOutput("gateway at http://[\\d.]+:(\\d+)\\D").group(1);
    gateway = new Web("127.0.0.1", Integer.parseInt(port));
    page = browser.open(host.agent().url());

    showsWhatReadersCounted();
    showsASiteAndFoldsPinsAway();
    saysThatASelectionHoldsACardStill();
    keepsTheFocusAndCopiesByKeyboard();
    fitsAPhone();
    showsAnObservingNodeWithAProblem();
  }

  private void showsWhatReadersCounted() throws Exception {
    Node origin = lab.node(Node.builder().listen(List.of()));
    origin.connect(host.address()).join();
    cached = origin.put(Content.random(1, BLOCK_BYTES));
    readers = Stream.generate(() -> new CountingReader(lab, host)).limit(3).toList();
    readers.get(0).want(cached);
    readers.get(1).want(cached);
    await("the block is held").until(() -> host.metric("startrail_cache_blocks") == 1);
    readers.get(2).lookUp(cached);
    readers.get(2).want(cached);
    long byBitswap = readers.stream().mapToLong(CountingReader::bytesReceived).sum();
    long byHttp = gateway.get("/ipfs/" + cached).body().length;
    byHttp += gateway.get("/ipfs/" + cached, "Range: bytes=0-9999").body().length;
    assertThat(gateway.get("/ipfs/nonsense").statusCode()).isEqualTo(400);
    assertThat(List.of(byBitswap, byHttp)).containsExactly(150_000L, 60_000L);

    page.awaitText(
        "#statements", "150 kB to 3 peers over Bitswap, and 60 kB to 1 client over HTTP");
    awaitLines(
        "#tiles .card",
        "Requests overheard 4 1 DHT, 3 Bitswap",
        "HTTP requests 3 1 refused or failed",
        "Bitswap hit rate 33% 1 of 3 wants",
        "Served 210 kB 4.2\u00d7 the bytes fetched",
        "Fetched 50 kB 1 block stored of 1 tried");
    // Its size, share held, demand, readers and bytes served. The HTTP client is the fourth.
    awaitLines("#files tr", cached + " 50 kB 100% 4 4 210 kB");
    page.awaitText("#decisions", "cached", cached.toString());
    page.awaitText("#network-summary", "4 peers connected");
    page.awaitText("#network", "4 times", "1 connection, 0 waiting", "Nobody");
    // The block's 50 kB, and what the filesystem adds.
    assertThat(page.text("#storage-summary")).matches("[5-9]\\d(\\.\\d)? kB of 1 MB in 1 block");
    assertThat(page.text("#storage-legend")).contains("Pin watermark 900 kB", "Cap 1 MB");
    assertThat(page.html("#files")).contains("href=\"#lookup=" + cached + "\"");
    assertThat(background()).isEqualTo("rgb(244, 245, 249)");
  }

  private void showsASiteAndFoldsPinsAway() throws Exception {
    Path folder = Files.createDirectory(lab.directory().resolve("site"));
    Files.writeString(folder.resolve("index.html"), "a".repeat(PAGE_BYTES));
    Child pin = Commands.on(lab, null, host, "publish", folder.toString());
    Child deploy = Commands.on(lab, null, host, "publish", folder.toString(), "--site", "blog");
    assertThat(pin.awaitExit() + deploy.awaitExit()).isZero();
    String name = deploy.awaitOutput("/ipns/\\w+").group();
    assertThat(gateway.get(name + "/").body()).hasSize(PAGE_BYTES);

    page.awaitText("#sites", "blog", name, "Own site", "Served 7 kB");
    page.awaitText("#statements", "67 kB to 1 client over HTTP");
    page.awaitText("#storage-legend", "of which uploads");
    page.awaitText("#pins-summary", "1 pinned root");
    assertThat(page.html("#sites")).contains("href=\"#site=" + name.replace("/", "%2F") + "\"");
    assertThat(page.text("#pin-rows")).isEmpty();
    page.click("#pins-summary").awaitText("#pin-rows", "whole");
    for (String chart : List.of("#chart-demand", "#chart-hits", "#chart-traffic")) {
      page.awaitTrue("document.querySelector('%s .trace[d^=M]')".formatted(chart));
    }
    assertThat(page.html("main")).doesNotContain("NaN", "undefined");
  }

  private void saysThatASelectionHoldsACardStill() throws Exception {
    String selected = page.click("#files td.number", 3).selection();
    page.awaitText(".card:has(#files)", "Paused while text is selected");
    assertThat(page.texts(".paused")).hasSize(1);

    gateway.get("/ipfs/" + cached);
    page.awaitText("#tiles", "267 kB");
    assertThat(page.selection()).isNotBlank().isEqualTo(selected);
    assertThat(page.text("#files")).contains("210 kB");

    page.press("Escape").awaitTrue("!document.querySelector('.paused')");
  }

  private void keepsTheFocusAndCopiesByKeyboard() {
    String button = "#files .copy[data-copies=%s]".formatted(cached);
    page.click("#files td.number").tabTo(button).eval("window.before = document.activeElement; 0");
    page.awaitTrue("!window.before.isConnected").awaitText("#files", "260 kB");
    page.press("Enter").awaitText("#copied", "Copied " + cached);
    assertThat(browser.clipboard()).isEqualTo(cached.toString());

    Tab elsewhere = browser.open(URI.create("http://node.test:" + host.agent().url().getPort()));
    assertThat(elsewhere.eval("'clipboard' in navigator").asBoolean()).isFalse();
    elsewhere.awaitText("#footer", host.id().toString());
    elsewhere.press("Shift+Tab").press("Shift+Tab").press(" ");
    elsewhere.awaitText("#copied", "Copied " + host.id());
    assertThat(elsewhere.eval("document.activeElement.className").asText()).isEqualTo("copy");
    assertThat(browser.clipboard()).isEqualTo(host.id().toString());
    elsewhere.close();
  }

  private void fitsAPhone() {
    page.width(Tab.PHONE_WIDTH);
    assertThat(page.texts("thead:has(+ #files) th")).contains("Demand", "Readers", "Served");
    assertThat(page.texts("#files tr:first-child .number")).hasSize(5);
    assertThat(page.scrollsSideways()).isFalse();
  }

  private void showsAnObservingNodeWithAProblem() throws Exception {
    host.reconfigure("Mode", "observe");
    Cid wanted = Cid.ofRaw(new byte[7]);
    readers.get(0).want(wanted);
    readers.get(1).want(wanted);
    host.repo().set("Startrail.StorageMax", "<b>lots</b>");

    page.theme(Theme.DARK).awaitText("#verdict", "Only observing", "<b>lots</b>");
    page.awaitText("#decisions", "would cache", wanted.toString());
    page.awaitText("#tiles", "Projected hit rate", "0 of 2 requests", "Would have fetched");
    assertThat(page.text("#state")).isEqualTo("observing");
    assertThat(background()).isEqualTo("rgb(13, 16, 25)");
  }

  private void awaitLines(String selector, String... lines) {
    await(selector)
        .untilAsserted(
            () ->
                assertThat(page.texts(selector))
                    .map(text -> text.replaceAll("\\s+", " ").strip())
                    .containsExactly(lines));
  }

  private String background() {
    return page.eval("getComputedStyle(document.body).backgroundColor").asText();
  }
}
