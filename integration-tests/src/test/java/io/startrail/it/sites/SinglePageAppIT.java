package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.cli.Cli;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.ops.Browser;
import io.startrail.it.ops.Tab;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** An app that a bundler has built, deployed with its _redirects file, and used in Chromium. */
class SinglePageAppIT extends OnEachHost {
  private static final String DOMAIN = "notes.test";

  @Test
  void worksOnItsSubdomainAndItsOwnDomainAndKeepsItsStorageToItself() throws Exception {
    Browser browser = new Browser(lab);
    Map<String, List<String>> records = new ConcurrentHashMap<>();
    DnsOverHttpsServer dns = DnsOverHttpsServer.start(lab, records);
    Host cache =
        lab.host(kind)
            .jvmFlags(dns.jvmFlags())
            .config("DNS.Resolvers", Map.of("test.", dns.url()))
            .setting("Gateway.Listen", "127.0.0.1:0")
            .setting("Gateway.Subdomains", List.of("gateway.test"))
            .start();
    String port = cache.process().awaitOutput("gateway at http://[\\d.]+(:\\d+)\\D").group(1);
    Cli cli = Cli.copiedTo(lab);
    Path repo = cache.repo().path();
    JsonNode deployed =
        new ObjectMapper()
            .readTree(cli.run(0, "publish", build(), "--site", "notes", "--json", "--repo", repo));
    String name = deployed.path("name").asText();
    records.put(DOMAIN, List.of("dnslink=" + name));
    cli.run(0, "sites", "add", DOMAIN, "--repo", repo);
    SiteStatus.awaitSite(
        cache, "/ipns/" + DOMAIN, site -> site.path("state").asText().equals("whole"));
    String subdomain =
        "http://%s.ipns.gateway.test%s".formatted(name.substring("/ipns/".length()), port);
    String ownDomain = "http://" + DOMAIN + port;

    Tab tab = browser.open(URI.create("http://gateway.test" + port + name + "/notes/deep?x=1"));
    tab.awaitText("h1", "Note deep");
    assertThat(tab.eval("location.href").asText()).isEqualTo(subdomain + "/notes/deep?x=1");
    for (String origin : List.of(subdomain, ownDomain)) {
      use(tab, origin);
    }

    String cid = deployed.path("cid").asText();
    tab.go(URI.create("http://%s.ipfs.gateway.test%s/notes/first".formatted(cid, port)));
    tab.awaitText("h1", "Note first");
    assertThat(tab.eval("localStorage.length").asInt(-1)).isZero();
    for (String origin : List.of(subdomain, ownDomain)) {
      assertThat(storageOfFrame(tab, origin + "/notes/first")).isEqualTo("SecurityError");
    }
    assertThat(storageOfFrame(tab, name + "/"))
        .as("no path leads to the other site")
        .isEqualTo("null");
    for (String origin : List.of(subdomain, ownDomain)) {
      tab.go(URI.create(origin + "/notes/first")).awaitText("h1", "Note first");
      assertThat(tab.value("input")).isEqualTo("written at " + origin);
    }
  }

  private static void use(Tab tab, String origin) {
    tab.go(URI.create(origin + "/")).click("a").awaitText("h1", "Note first");
    assertThat(tab.value("input")).as("nothing from the other origin").isEmpty();
    tab.type("input", "written at " + origin);

    tab.go(URI.create(origin + "/old/first")).awaitText("h1", "Note first");
    assertThat(tab.eval("location.href").asText()).isEqualTo(origin + "/notes/first");
    assertThat(tab.value("input")).isEqualTo("written at " + origin);

    assertThat(tab.eval("fetch('/assets/gone.js').then(reply => reply.status)").asInt())
        .isEqualTo(404);
    tab.go(URI.create(origin + "/assets/gone.js")).awaitText("h1", "This app has no such file");
  }

  /** The first note as the tab's page can read it through a frame, or the name of the error. */
  private static String storageOfFrame(Tab tab, String url) {
    return tab.eval(
            """
            new Promise(loaded => {
              const frame = Object.assign(document.createElement("iframe"), { src: "%s" });
              frame.onload = () => loaded(frame);
              document.body.append(frame);
            }).then(frame => `${frame.contentWindow.localStorage.getItem("first")}`).catch(error => error.name)"""
                .formatted(url))
        .asText();
  }

  private Path build() throws Exception {
    Path out = lab.directory().resolve("dist");
    Path node = Checkout.built("integration-tests/helia/node_modules/node/bin/node");
    Path script = Checkout.root().resolve("integration-tests/helia/build-app.js");
    Child build =
        lab.start("build", new ProcessBuilder(node.toString(), script.toString(), out.toString()));
    assertThat(build.awaitExit()).withFailMessage(build::output).isZero();
    return out;
  }
}
