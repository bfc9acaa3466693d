package io.startrail.it.uploads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.sites.Pages;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Kubo's {@code pin remote}. There is no DHT, so only a pin's hints can bring the two together. */
class PinRemoteIT extends OnEachHost {
  private String url;
  private String token;

  @Test
  void whatKuboPinsRemotelyOutlivesIt() throws Exception {
    Machine machine = lab.internet().publicMachine();
    HostBuilder builder = lab.host(kind, machine).setting("Publish.Listen", "0.0.0.0:0");
    token = Target.token(builder, "ci");
    Host cache = builder.start();
    url = "http://" + machine.ip() + ":" + Target.portOf("publishers", cache);

    // This Kubo cannot dial the delegates, so the cache must dial its origins.
    Kubo open = publisherOn(lab.internet().publicMachine());
    open.machine()
        .script(
            """
            nft add table ip f
            nft add chain ip f out '{ type filter hook output priority 0; }'
            nft add rule ip f out tcp dport %d tcp flags == syn reject with tcp reset
            """
                .formatted(HostBuilder.MACHINE_PORT));
    Pages blog = new Pages(lab).with("index.html", 1, 2000).with("film/a.bin", 2, 700_000);
    String blogRoot = blog.addTo(open);
    assertThat(remote(open, "add", "--name=my blog", blogRoot)).containsPattern("Status: +pinned");
    open.stop();

    // Nobody can dial this one, so it must dial the delegates.
    Kubo hidden = publisherOn(lab.internet().lan().machine());
    Pages docs = new Pages(lab).with("index.html", 3, 300_000);
    String docsRoot = docs.addTo(hidden, "--cid-version=1");
    assertThat(remote(hidden, "add", "--name=docs", docsRoot)).containsPattern("Status: +pinned");
    String draftRoot = new Pages(lab).with("draft.html", 4, 100).addTo(hidden);
    remote(hidden, "add", "--name=draft", draftRoot);

    assertThat(remote(hidden, "ls", "--name=my blog")).matches(blogRoot + "\\s+pinned\\s+my blog");
    assertThat(remote(hidden, "ls", "--cid=" + docsRoot)).matches(docsRoot + "\\s+pinned\\s+docs");
    remote(hidden, "rm", "--name=draft");
    assertThat(remote(hidden, "ls").lines().map(line -> line.split("\\s", 2)[0]))
        .containsExactly(docsRoot, blogRoot);
    assertThat(hidden.cli("pin", "remote", "service", "ls", "--stat")).endsWith("0/0/2/0");
    hidden.cli("pin", "remote", "service", "add", "stranger", url, "guess");
    assertThatThrownBy(() -> hidden.cli("pin", "remote", "ls", "--service=stranger"))
        .hasMessageContaining("the token is unknown");
    hidden.stop();

    Kubo reader = lab.kubo(lab.internet().publicMachine()).dhtClient().start();
    reader.connect(cache.address());
    blog.assertAllReadBy(reader, blogRoot);
    docs.assertAllReadBy(reader, docsRoot);
  }

  private Kubo publisherOn(Machine own) throws Exception {
    Kubo kubo = lab.kubo(own).dhtClient().set("Provide.Enabled", false).start();
    kubo.cli("pin", "remote", "service", "add", "cache", url, token);
    return kubo;
  }

  private static String remote(Kubo kubo, String command, String... arguments) throws IOException {
    List<String> all = new ArrayList<>(List.of("pin", "remote", command, "--service=cache"));
    all.addAll(List.of(arguments));
    return kubo.cli(all.toArray(String[]::new));
  }
}
