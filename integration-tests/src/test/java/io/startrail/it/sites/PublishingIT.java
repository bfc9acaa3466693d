package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A publisher on Kubo goes by what the commands say, with the record's usual TTL of minutes. */
class PublishingIT extends OnEachHost {
  private Machine machine;
  private Host cache;

  @Test
  void anUpdateIsWholeBeforeThePublisherLeavesAlsoFromANewNode() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo publisher = dht.client();
    String name = publisher.cli("key", "gen", "site");
    machine = lab.internet().publicMachine();
    HostBuilder repo =
        lab.host(kind, machine).bootstrap(dht.addresses()).setting("Sites", List.of(name));
    cache = repo.start();
    Pages pages = new Pages(lab).with("index.html", 1, 2000);
    String first = publish(publisher, pages);
    assertThat(startrail(0, "sites", "wait", first)).contains("is whole at " + first);

    String second = publish(publisher, pages.with("film.bin", 2, 700_000));
    assertThat(startrail(0, "sites"))
        .contains(second)
        .doesNotContainPattern("whole\\s+Root +" + first);
    startrail(0, "sites", "wait", second);

    // The key moves to a new Kubo, while the DHT has lost its record.
    String key = lab.directory().resolve("site.key").toString();
    publisher.cli("key", "export", "site", "--output=" + key);
    publisher.stop();
    cache.stop();
    dht.servers().get(0).stop();
    KuboDht successors = KuboDht.ofPublicServers(lab, 1);
    Kubo moved = successors.client();
    moved.cli("key", "import", "site", key);
    String third = publish(moved, pages.with("index.html", 3, 2000));
    cache = repo.bootstrap(successors.addresses()).start();
    SiteStatus.awaitSite(
        cache, "/ipns/" + name, site -> site.toString().contains("a newer record"));

    String advice = startrail(1, "sites");
    assertThat(advice).contains("a lower sequence (0) than the one that is followed (1)");
    Kubo server = successors.servers().get(0);
    assertThat(server.cli("--offline", "name", "resolve", name)).endsWith(third);
    moved.cli(advice.split("run there: ipfs ", 2)[1].lines().findFirst().orElseThrow().split(" "));
    startrail(0, "sites", "wait", third);
  }

  private static String publish(Kubo publisher, Pages pages) throws IOException {
    String root = pages.addTo(publisher);
    publisher.provide(root);
    publisher.cli("name", "publish", "--key=site", root);
    return root;
  }

  /** Runs a command on the cache's machine, and returns its output. */
  private String startrail(int exitCode, String... arguments) throws Exception {
    Child child = Commands.on(lab, machine, cache, arguments);
    assertThat(child.awaitExit()).as(child.output()).isEqualTo(exitCode);
    return child.stdout();
  }
}
