package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The verdict in Chromium and in the status command, for nodes beside a real Kubo. */
class VerdictIT extends OnEachHost {
  /** The graces of 15 s and 45 s pass in one second and three. */
  private static final String HURRY = "-Dstartrail.timeScale=15";

  @Test
  void tellsALonelyAHealthyAndAnUnreachableNodeApart() throws Exception {
    Browser browser = new Browser(lab);
    Machine open = lab.internet().publicMachine();
    Host host = lab.host(kind, open).jvmFlags(HURRY).start();
    Tab page = browser.open(host.agent().url());
    page.awaitText("#verdict", "no peers");
    assertThat(level(page)).isIn("unknown", "bad");
    Kubo kubo = KuboDht.ofPublicServers(lab, 1).servers().get(0);
    Machine behindNat = lab.internet().lan().machine();
    Host atHome =
        lab.host(kind, behindNat)
            .config("Swarm.RelayClient.Enabled", false)
            .bootstrap(kubo.address())
            .jvmFlags(HURRY)
            .start();

    awaitVerdict(page, "bad", "No peers", "Strangers cannot reach this node", "\"Bootstrap\": [");
    String badIcon = page.html("#tab-icon");
    for (String probe : List.of("/healthz", "/readyz")) {
      assertThat(host.agent().get(probe).body()).as("%s with no peers", probe).isEqualTo("ok\n");
    }

    String root = kubo.add(Content.random(1, 1000));
    kubo.connect(host.address());
    host.reconfigure("Sites", List.of(Map.of("Root", root, "Origins", List.of(kubo.address()))));
    awaitVerdict(
        page, "good", "Working", "can reach this node directly", "Strangers can find " + root);
    assertThat(page.html("#tab-icon")).isNotEqualTo(badIcon);
    assertThat(kubo.findProviders(root)).contains(host.id().toString());
    // The number of peers may change between the two readings.
    await("the command says what the page does")
        .untilAsserted(
            () -> {
              Child status = Commands.on(lab, open, host, "status");
              assertThat(status.awaitExit()).isZero();
              assertThat(status.stdout().lines().map(String::strip))
                  .startsWith("Working.")
                  .containsSequence(page.texts("#statements li"));
            });

    Tab other = browser.open(atHome.agent().url());
    awaitVerdict(
        other,
        "bad",
        "Unreachable",
        "cannot dial it",
        "/ip4/" + behindNat.publicIp() + "/tcp/4001");
    assertThat(other.text("#network-summary"))
        .as("Kubo, and the other node if the DHT has led there")
        .isIn("1 peer connected", "2 peers connected");

    page.hide();
    host.kill();
    await("the hidden tab's title").until(page::title, "Not answering \u00b7 Startrail"::equals);
    assertThat(page.html("#tab-icon")).isEqualTo(badIcon);
  }

  private static void awaitVerdict(Tab page, String level, String headline, String... sentences) {
    await("the verdict")
        .untilAsserted(
            () -> {
              assertThat(page.text("#verdict")).startsWith(headline + "\n").contains(sentences);
              assertThat(page.title()).isEqualTo(headline + " \u00b7 Startrail");
              assertThat(level(page)).isEqualTo(level);
            });
  }

  private static String level(Tab page) {
    return page.eval("document.getElementById('verdict').dataset.level").asText();
  }
}
