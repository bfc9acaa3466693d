package io.startrail.it.publish;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.it.publish.IpfsCommand.outputOf;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.it.gateway.Nginx;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Tools;
import io.startrail.it.sites.Pages;
import io.startrail.publish.tokens.TokenFile;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.internet.Shell;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The real ipfs command and the real kubo-rpc-client deploy to a cache with a heap of 128 MB. */
class KuboRpcIT extends OnEachHost {
  private static final String NAME = "cache.example";

  private Kubo kubo;
  private Machine server;
  private Host cache;
  private TokenFile tokens;
  private IpfsCommand ipfs;

  /** A site that Kubo has exported, and does not pin. */
  private record Build(Pages pages, String root, String car) {}

  @Test
  void deploysWithTheToolsThatPublishersHave() throws Exception {
    Tools.require("nginx", "openssl");
    // A Kubo that finds its own record of a root that it has deleted may wait for itself.
    kubo = lab.kubo(lab.internet().publicMachine()).set("Provide.Enabled", false).start();
    server = lab.internet().publicMachine();
    cache =
        lab.host(kind, server)
            .bootstrap(kubo.address())
            .setting("Publish.Listen", "0.0.0.0:5080")
            .jvmFlags("-Xmx128m")
            .start();
    tokens = new TokenFile(cache.repo().path());
    String token = tokens.add("ci", Owner.NO_QUOTA, List.of());
    ipfs = new IpfsCommand(lab, kubo.machine(), "/ip4/" + server.ip() + "/tcp/5080", token);
    Build large = build(1, 24_000_000, "--chunker=size-2000000");

    theCommandPrintsWhatItDoesForKubo();
    pinAddFetchesWhatTheCacheLacks();
    theClientForJavaScriptWorks(large);
    refusalsChangeNothing(large);
    manyUploadsAtOnceFitTheHeap(large);
    aSitesTokenDeploysThroughNginx(large);
    assertThat(cache.process().output()).doesNotContain(token);
  }

  private void theCommandPrintsWhatItDoesForKubo() throws Exception {
    // A new Kubo has pinned the empty folder.
    kubo.cli("pin", "rm", kubo.cli("pin", "ls", "--type=recursive", "--quiet"));
    Build one = build(2, 600_000);
    Build two = build(3, 1000, "--cid-version=1");
    for (String line :
        List.of(
            "dag import --stats %3$s %4$s",
            "pin add --name=v1 /ipfs/%1$s",
            "pin ls --type=recursive --names",
            "pin ls --type=recursive --stream --name=v",
            "pin ls --names --enc=json %1$s %2$s",
            "pin rm %2$s",
            "dag import --silent --pin-roots=false %4$s",
            "pin ls -t recursive -q",
            "pin rm %1$s",
            "pin ls --enc=json")) {
      String[] words = line.formatted(one.root, two.root, one.car, two.car).split(" ");
      assertThat(ipfs.run(words).lines())
          .as(line)
          .containsExactlyInAnyOrderElementsOf(kubo.cli(words).lines().toList());
    }
    assertThat(ipfs.run("id", "-f", "<addrs>")).contains(cache.address()).doesNotContain("/127.");
  }

  private void pinAddFetchesWhatTheCacheLacks() throws Exception {
    List<String> roots = List.of(build(4, 300_000).root, build(5, 1000).root);
    Path input = Files.write(lab.directory().resolve("roots"), roots);
    kubo.connect(cache.address());
    ProcessBuilder add = ipfs.command("pin", "add", "--progress").redirectInput(input.toFile());

    assertThat(outputOf(lab.start("ipfs", add)).lines())
        .isEqualTo(roots.stream().map(root -> "pinned " + root + " recursively").toList());
    assertThat(kubo.cli("refs", "-r", roots.get(0)).lines().map(Cid::parse))
        .isNotEmpty()
        .allMatch(cache.repo()::caches);
    ipfs.run("pin", "rm", roots.get(0), roots.get(1));
  }

  private void theClientForJavaScriptWorks(Build large) throws Exception {
    Path scripts = Checkout.root().resolve("integration-tests/helia");
    List<String> command =
        List.of(
            scripts.resolve("node_modules/node/bin/node").toString(),
            scripts.resolve("deploy.js").toString(),
            "http://" + server.ip() + ":5080",
            ipfs.token(),
            large.car,
            damaged(large));
    Child node = lab.start("node", new ProcessBuilder(kubo.machine().command(command)));
    JsonNode results = new ObjectMapper().readTree(outputOf(node));

    assertThat(results.path("version").asText()).startsWith("0.43.");
    assertThat(results.path("id").asText()).isEqualTo(cache.id().toString());
    assertThat(List.of("imported", "added", "removed"))
        .allSatisfy(call -> assertThat(results.path(call).asText()).isEqualTo(large.root));
    assertThat(results.path("listed").asText()).isEqualTo(large.root + " recursive from js");
    assertThat(results.get("left").asText()).isEmpty();
    assertThat(results.path("removedAgain").asText()).contains("not pinned");
    assertThat(results.path("badCar").asText()).contains("do not match its hash");
    assertThat(results.path("stranger").asText()).contains("the token is unknown");
    assertThat(results.path("otherCommand").asText()).contains("no command \"repo/gc\"");
  }

  private void refusalsChangeNothing(Build large) throws Exception {
    Build fresh = build(6, 600_000);
    IpfsCommand revoked = ipfs.withToken(tokens.add("old", Owner.NO_QUOTA, List.of()));
    revoked.run("pin", "ls");
    tokens.revoke("old");
    List<SiteLabel> sites = List.of(new SiteLabel("a"), new SiteLabel("b"));
    IpfsCommand limited = ipfs.withToken(tokens.add("limited", Owner.NO_QUOTA, sites));
    IpfsCommand poor = ipfs.withToken(tokens.add("poor", 100_000, List.of()));
    byte[] car = Files.readAllBytes(Path.of(fresh.car));
    Path headerOnly =
        Files.write(lab.directory().resolve("header"), Arrays.copyOf(car, 1 + car[0]));

    assertThat(ipfs.withToken("").refused("dag", "import", fresh.car)).contains("bearer token");
    assertThat(revoked.refused("dag", "import", fresh.car)).contains("has been revoked");
    assertThat(limited.refused("pin", "add", "-n", "c", fresh.root)).contains("only a or b");
    assertThat(poor.refused("dag", "import", fresh.car)).contains("quota");
    assertThat(ipfs.refused("dag", "import", damaged(large))).contains("do not match its hash");
    assertThat(ipfs.refused("dag", "import", "--silent", headerOnly.toString()))
        .contains(fresh.root);
    assertThat(ipfs.refused("repo", "gc")).contains("It has only dag/import");

    for (IpfsCommand each : List.of(ipfs, limited, poor)) {
      assertThat(each.run("pin", "ls")).isEmpty();
    }
    await("the refused root is gone").until(() -> !cache.repo().caches(Cid.parse(fresh.root)));
  }

  private void manyUploadsAtOnceFitTheHeap(Build large) throws Exception {
    List<Child> uploads = new ArrayList<>();
    IpfsCommand other = ipfs.withToken(tokens.add("other", Owner.NO_QUOTA, List.of()));
    for (int i = 0; i < 7; i++) {
      uploads.add(lab.start("ipfs", ipfs.command("dag", "import", large.car)));
      uploads.add(lab.start("ipfs", other.command("dag", "import", large.car)));
    }
    for (Child upload : uploads) {
      assertThat(outputOf(upload)).endsWith("success");
    }
    assertThat(ipfs.run("pin", "ls")).isEqualTo(large.root + " recursive");
  }

  private void aSitesTokenDeploysThroughNginx(Build large) throws Exception {
    Nginx nginx = Nginx.start(lab, server, NAME);
    NameServer.withAddress(lab, NAME, server.ip());
    String token = tokens.add("blog", Owner.NO_QUOTA, List.of(new SiteLabel("blog")));
    IpfsCommand overTls =
        new IpfsCommand(lab, kubo.machine(), "/dns4/" + NAME + "/tcp/5443/https", token);
    Build site = build(7, 3_000_000);
    List<Child> uploads = new ArrayList<>();
    for (String car : List.of(site.car, damaged(large))) {
      ProcessBuilder command = overTls.command("dag", "import", car);
      command.environment().put("SSL_CERT_FILE", nginx.certificate().toString());
      uploads.add(lab.start("ipfs", command));
    }

    assertThat(outputOf(uploads.get(0))).isEqualTo("Pinned root\t" + site.root + "\tsuccess");
    assertThat(uploads.get(1).awaitExit()).isOne();
    assertThat(uploads.get(1).stderr()).contains("do not match its hash");
    assertThat(nginx.directory().resolve("startrail-publish.log"))
        .content()
        .contains("/api/v0/version 200")
        .doesNotContain(token);

    await("the site is listed").until(() -> !ipnsName().isEmpty());
    await("its name is published")
        .ignoreExceptions()
        .until(() -> kubo.cli("name", "resolve", "--nocache", ipnsName()).endsWith(site.root));
    kubo.collectGarbage();
    site.pages.assertAllReadBy(kubo, ipnsName());
  }

  private String ipnsName() throws IOException, InterruptedException {
    JsonNode sites = new ObjectMapper().readTree(cache.agent().get("/api/sites").body());
    return sites.findValuesAsText("name").stream()
        .filter(name -> name.startsWith("/ipns/"))
        .findAny()
        .orElse("");
  }

  private Build build(long seed, int bytes, String... flags) throws IOException {
    Pages pages = new Pages(lab).with("index.html", -seed, 500).with("a/film", seed, bytes);
    List<String> all = new ArrayList<>(List.of(flags));
    all.add("--pin=false");
    String root = pages.addTo(kubo, all.toArray(String[]::new));
    Path car = lab.directory().resolve(seed + ".car");
    IpfsCommand local = new IpfsCommand(lab, kubo.machine(), "/ip4/127.0.0.1/tcp/5001", "");
    ProcessBuilder export =
        local.command("dag", "export", "--progress=false", root).redirectOutput(car.toFile());
    Shell.run(export);
    return new Build(pages, root, car.toString());
  }

  /** A wrong byte near the start, so that the refusal comes while the client is still sending. */
  private String damaged(Build build) throws IOException {
    Path copy = lab.directory().resolve("damaged.car");
    if (!Files.exists(copy)) {
      byte[] car = Files.readAllBytes(Path.of(build.car));
      car[100_000]++;
      Files.write(copy, car);
    }
    return copy.toString();
  }
}
