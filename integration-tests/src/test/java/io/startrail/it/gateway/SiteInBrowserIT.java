package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Tools;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A DNSLink site that Kubo published, read from the gateway after Kubo and DNS have gone. */
class SiteInBrowserIT extends OnEachHost {
  private static final String NAME = "site.test";
  private static final int PORT = 8080;

  private Path site;
  private Machine machine;
  private Host host;

  @Test
  void outlivesItsPublisherInChromiumAndBehindNginx() throws Exception {
    Tools.require("chromium", "vpxenc");
    NameServer.require();
    site = Website.write(lab);
    Kubo publisher = lab.kubo(lab.internet().publicMachine()).start();
    String root = publisher.cli("add", "-rQ", "--cid-version=1", site.toString());
    List<Cid> blocks = publisher.cli("refs", "-r", root).lines().map(Cid::parse).toList();
    Child dns = NameServer.withDnsLink(lab, NAME, root);
    machine = lab.internet().publicMachine();
    host =
        lab.host(kind, machine)
            .bootstrap(publisher.address())
            .setting(
                "Sites", List.of(Map.of("Root", NAME, "Origins", List.of(publisher.address()))))
            .setting("Gateway.Listen", "127.0.0.1:" + PORT)
            .start();
    Web gateway = Web.of(host, machine);
    await("the site is held").until(() -> blocks.stream().allMatch(host.repo()::caches));
    await("the site is served").until(() -> gateway.get("/ipns/" + NAME + "/").statusCode() == 200);
    publisher.stop();
    dns.kill();

    assertThat(gateway.get("/ipns/other.test/").statusCode()).isEqualTo(404);
    countsWhatItSendsOf(root, gateway);
    opensInChromium();
    Tools.require("nginx", "openssl", "curl");
    passesThroughNginx();
  }

  private void countsWhatItSendsOf(String root, Web gateway) throws Exception {
    gateway.get("/ipns/" + NAME + "/film.webm", "Range: bytes=0-99");
    long sent = gateway.get("/ipns/" + NAME + "/film.webm").body().length + 100L;
    await("the site's count")
        .until(
            () -> host.metric("startrail_site_served_bytes_total", "/ipns/" + NAME),
            bytes -> bytes >= sent);

    long ofSite = host.metric("startrail_site_served_bytes_total", "/ipns/" + NAME);
    assertThat(ofSite - sent)
        .as("the home page, once")
        .isEqualTo(Files.size(site.resolve("index.html")));
    assertThat(host.metric("startrail_served_bytes_total")).isEqualTo(ofSite);
    assertThat(host.agent().get("/api/why?cid=" + root).body())
        .contains("\"servedBytes\":" + ofSite);
  }

  private void opensInChromium() throws Exception {
    String metrics = "http://127.0.0.1:" + host.agent().url().getPort() + "/metrics";
    String page = "http://%s:%d/?status=%s".formatted(NAME, PORT, metrics);
    Child chromium = Chromium.open(lab, machine, NAME, "127.0.0.1", page);

    chromium.awaitOutput("\"status \\w+ \\w+\"");
    assertThat(chromium.stderr())
        .contains("image 30 255,0,0", "image 40 0,255,0")
        .contains("at 50 the frame is 50", "at 10 the frame is 10")
        .as("the status port answers, and the page gets nothing from it")
        .contains("blocked by CORS policy", "status blocked blocked");
    chromium.kill();
  }

  private void passesThroughNginx() throws Exception {
    Nginx nginx = Nginx.start(lab, machine, NAME);
    Machine reader = lab.internet().publicMachine();
    Path saved = lab.directory().resolve("saved");
    String save = "-w '%{http_code} %{content_type}%{redirect_url}' -o '" + saved + "'";
    byte[] film = Files.readAllBytes(site.resolve("film.webm"));

    assertThat(nginx.curl(reader, "/film.webm", save)).isEqualTo("200 video/webm");
    assertThat(Arrays.mismatch(Files.readAllBytes(saved), film)).isEqualTo(-1);
    assertThat(nginx.curl(reader, "/film.webm", save + " -r 2000000-2000099")).startsWith("206");
    assertThat(saved).hasBinaryContent(Arrays.copyOfRange(film, 2_000_000, 2_000_100));
    assertThat(nginx.curl(reader, "/images/green%20%231.png", save)).isEqualTo("200 image/png");
    assertThat(nginx.curl(reader, "/images", save)).isEqualTo("301 https://" + NAME + "/images/");
    assertThat(nginx.curl(reader, "/?format=car", save)).startsWith("200 application/vnd.ipld.car");
    assertThat(Files.size(saved)).isGreaterThan(film.length);
    assertThat(nginx.curl(reader, "/metrics", save)).startsWith("404");

    host.stop();
    assertThat(nginx.curl(reader, "/film.webm", "-i"))
        .contains("HTTP/2 502", "cache-control: no-store", "retry-after: 15");
  }
}
