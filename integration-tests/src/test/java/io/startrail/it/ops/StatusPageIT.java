package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.ops.Tab.Theme;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StatusPageIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void showsARunningCacheAndThenAnObservingOneWithAProblem() throws Exception {
    Browser browser = new Browser(lab);
    Host host =
        lab.host(HostKind.EMBEDDED)
            .setting("StorageMax", "1MB")
            .setting("Gateway.Listen", "127.0.0.1:0")
            .start();
    Crowd crowd = Crowd.around(host, lab);
    Cid cached = crowd.read("sha2-256");
    await("history with the traffic").until(() -> lastServedBytes(host) >= 2 * Crowd.BLOCK_BYTES);
    long copies = host.metric("startrail_served_blocks_total");

    Tab page = browser.open(host.agent().url());
    page.awaitText("#decisions", "cached");
    page.awaitTrue("document.querySelector('.trace')");

    assertThat(background(page)).isEqualTo("rgb(244, 245, 249)");
    assertThat(shown(page))
        .contains(">caching<", "DHT hook attached", "Bitswap hook attached")
        // The block's 50 kB, and what the filesystem adds.
        .containsPattern("[5-9]\\d(\\.\\d)? kB of 1 MB in 1 block")
        .contains("0 connections, 0 waiting for a turn", ">Refused<")
        .contains("Pin watermark 900 kB", "left: 90%")
        .contains(">" + 50 * copies + " kB<", copies + "\u00d7 the bytes fetched")
        .contains("title=\"" + cached + "\"", ">cached<")
        .containsPattern("chart-demand.*class=\"trace blue\" d=\"M\\d")
        .containsPattern("chart-hits.*class=\"trace good\" d=\"M\\d")
        .containsPattern("chart-traffic.*class=\"trace warn\" d=\"M\\d")
        .doesNotContain("NaN", "undefined", "not answering");

    page.click("#files .identifier").press("Control+c");
    assertThat(browser.clipboard()).isEqualTo(cached.toString());
    assertThat(page.width(Tab.PHONE_WIDTH).click("h1").scrollsSideways()).isFalse();

    host.reconfigure("Mode", "observe");
    Cid wanted = Cid.ofRaw(new byte[7]);
    crowd.ask(wanted);
    host.agent().awaitMetric("startrail_skipped_fetches_total", "observing", count -> count > 0);
    host.repo().set("Startrail.StorageMax", "<b>lots</b>");
    host.agent().awaitMetric("startrail_problems", problems -> problems == 1);

    page.theme(Theme.DARK).awaitText("main", "would cache", "lots");

    assertThat(background(page)).isEqualTo("rgb(13, 16, 25)");
    assertThat(shown(page))
        .contains(
            ">observing<",
            ">would cache<",
            "title=\"" + wanted + "\"",
            "Would have fetched",
            "Projected hit rate")
        .contains("&lt;b&gt;lots&lt;/b&gt;")
        .doesNotContain("<b>");
    page.hide();
  }

  @Test
  void showsAnOwnSiteByItsLabelAndFoldsPinsAway() throws Exception {
    Browser browser = new Browser(lab);
    Host host = lab.host(HostKind.EMBEDDED).setting("Publish.Listen", "127.0.0.1:0").start();
    Path folder = Files.createDirectory(lab.directory().resolve("site"));
    Files.writeString(folder.resolve("index.html"), "hello");
    Child pin = Commands.on(lab, null, host, "publish", folder.toString());
    Child deploy = Commands.on(lab, null, host, "publish", folder.toString(), "--site", "blog");
    assertThat(pin.awaitExit() + deploy.awaitExit()).isZero();

    Tab page = browser.open(host.agent().url());
    page.awaitText("#sites", "blog");
    page.tabTo("#pins-summary").press("Enter").awaitText("#pin-rows", "whole");

    assertThat(shown(page))
        .contains(
            ">blog \u00b7 ", ">Own site<", ">1 pinned root<", ">Publishers<", "of which uploads")
        .doesNotContain("NaN", "undefined", "not answering");
  }

  private static String shown(Tab page) {
    return page.html("header") + page.html("main");
  }

  private static String background(Tab page) {
    return page.eval("getComputedStyle(document.body).backgroundColor").asText();
  }

  private static long lastServedBytes(Host host) throws Exception {
    var served =
        new ObjectMapper()
            .readTree(host.agent().get("/api/history").body())
            .findValues("servedBytes");
    return served.get(served.size() - 1).asLong();
  }
}
