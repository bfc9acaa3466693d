package io.startrail.it.nabu;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Metrics;
import io.startrail.it.harness.Nabu;
import io.startrail.it.harness.Repo;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The daemon's own work, with the agent beside it. */
class NabuUnharmedIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void putGetAndServingWorkAlsoWhenTheAgentWantsTheSameBlock() throws Exception {
    Crowd crowd = Crowd.start(lab);
    String origin = crowd.origin().address();
    Host host = lab.host(HostKind.NABU).bootstrap(origin).start();
    Daemon daemon = new Daemon(host);

    byte[] own = Content.random(1, 50_000);
    Cid ownCid = daemon.put(own);
    crowd.read(host.address(), List.of(ownCid));
    host.agent().awaitMetric("startrail_skipped_fetches_total", "host_has", skips -> skips == 1);
    assertThat(daemon.get(ownCid, origin).join()).isEqualTo(own);
    assertThat(host.metric("startrail_served_blocks_total")).isZero();

    // A v0.8.1 origin has sent this one to our peer ID, and will not do so again.
    byte[] earlier = Content.random(2, 50_000);
    Cid earlierCid = crowd.origin().put(earlier);
    crowd.haveCached(host.address(), host.repo(), List.of(earlierCid));
    assertThat(daemon.localRefs()).doesNotContain(earlierCid.toString());
    assertThat(daemon.get(earlierCid, origin).join()).isEqualTo(earlier);

    // The origin is held still until both are waiting for it.
    byte[] shared = Content.random(3, 50_000);
    Cid sharedCid = crowd.origin().put(shared);
    crowd.origin().stall();
    crowd.askAbout(host.address(), List.of(sharedCid));
    host.agent().awaitMetric("startrail_active_fetches", fetches -> fetches == 1);
    CompletableFuture<byte[]> got = daemon.get(sharedCid, origin);
    host.process().awaitOutput("Send wants: .*" + sharedCid);
    crowd.origin().resume();
    assertThat(got.join()).isEqualTo(shared);
    crowd.read(host.address(), List.of(sharedCid));

    assertThat(daemon.localRefs())
        .contains(ownCid.toString(), earlierCid.toString(), sharedCid.toString());
    assertThat(host.repo().caches(ownCid)).isFalse();
  }

  @Test
  void blocksThatNabuThrowsOnDoNotTroubleIt() throws Exception {
    Crowd crowd = Crowd.start(lab);
    Host host = lab.host(HostKind.NABU).bootstrap(crowd.origin().address()).start();

    // A refused put leaves Nabu's store throwing whenever it is asked about this dag-pb block.
    byte[] dagPb = {0x0a, 0x02, 0x08, 0x01};
    assertThat(new Daemon(host).tryPut(dagPb, "dag-pb").statusCode()).isNotEqualTo(200);
    Cid poisoned = crowd.origin().put(dagPb, Cid.DAG_PB);
    Cid sameBytes = crowd.origin().put(dagPb);
    crowd.haveCached(host.address(), host.repo(), List.of(sameBytes));
    crowd.read(host.address(), List.of(poisoned));

    // Nabu has no name for dag-json, and throws on a presence that carries one.
    int logged = host.process().output().length();
    Cid dagJson = Cid.v1(Cid.DAG_JSON, HashFunction.SHA2_256.hash(new byte[] {'1'}));
    crowd.askAbout(host.address(), List.of(dagJson));
    host.agent().awaitMetric("startrail_fetches_total", "not_found", fetches -> fetches == 1);
    Cid own = new Daemon(host).put(Content.random(1, 100));
    crowd.alice().send(host.address(), Message.ofPresences(List.of(new Presence(dagJson, true))));
    assertThat(crowd.alice().get(host.address(), own).await()).isEqualTo("1");
    assertThat(host.process().output().substring(logged)).doesNotContain("Exception");
  }

  @Test
  void itsMetricsWorkAndItsConfigIsNeitherChangedNorShown() throws Exception {
    Crowd crowd = Crowd.start(lab);
    HostBuilder jvm = lab.host(HostKind.NABU).bootstrap(crowd.origin().address());
    Repo repo = jvm.repo();
    repo.set("Metrics.Enabled", true);
    byte[] config = Files.readAllBytes(repo.config());
    var written = Files.getLastModifiedTime(repo.config());
    Path decoy = lab.directory().resolve("decoy");
    // The argument outranks the environment.
    Host host =
        jvm.environment("IPFS_PATH", decoy.toString())
            .program(
                "-cp",
                Nabu.jar().toString(),
                "org.peergos.Nabu",
                "-IPFS_PATH",
                repo.path().toString())
            .start();
    List<Cid> cids = crowd.publish(1, 5000);
    crowd.read(host.address(), cids);

    Metrics nabus =
        new Endpoint(URI.create("http://localhost:" + repo.get("Metrics.Port"))).metrics();
    assertThat(nabus.get("bitswap_responder_received_bytes_total")).isPositive();
    assertThat(nabus.text()).doesNotContain("startrail");
    assertThat(host.agent().metrics().text()).doesNotContain("bitswap_responder");

    StringBuilder shown = new StringBuilder();
    for (String route :
        List.of("/", "/metrics", "/api/status", "/api/top", "/config", "/../config")) {
      shown.append(host.agent().get(route).body());
    }
    host.stop();
    try (Stream<Path> files = Files.walk(repo.cache())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        shown.append(Files.readString(file, ISO_8859_1));
      }
    }
    assertThat(shown + host.process().output())
        .contains(cids.get(0).toString())
        .doesNotContain(repo.get("Identity.PrivKey"));
    assertThat(repo.config()).hasBinaryContent(config);
    assertThat(Files.getLastModifiedTime(repo.config())).isEqualTo(written);
    assertThat(repo.caches(cids.get(0))).isTrue();
    assertThat(decoy).doesNotExist();
  }

  /** Nabu's default config names public peers. The namespace has no route, and no name resolves. */
  @Test
  void aFirstStartUsesTheRepoAtHomeAndLeavesWritingTheConfigToNabu() throws Exception {
    Repo repo = new Repo(Files.createDirectories(lab.directory().resolve("home/.ipfs")));
    Path hosts = Files.writeString(lab.directory().resolve("hosts"), "127.0.0.1 localhost\n");
    String home = repo.path().getParent().toString();
    Child nabu =
        lab.host(HostKind.NABU)
            .environment("IPFS_PATH", null)
            .environment("HOME", home)
            .jvmFlags("-Duser.home=" + home, "-Djdk.net.hosts.file=" + hosts)
            .launch();

    lab.watchAgent(nabu).awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);

    nabu.awaitOutput("Node started and listening");
    assertThat(repo.cache().resolve("version")).exists();
    assertThat(repo.get("Identity.PrivKey")).isNotEmpty();
    assertThat(Files.readString(repo.config())).doesNotContain("Startrail");
  }

  @Test
  void aNabuThatLacksAMemberIsNamedAndNotWoven() throws Exception {
    String engine = "org/peergos/protocol/bitswap/BitswapEngine.class";
    Path patch = lab.directory().resolve("patch");
    Files.createDirectories(patch.resolve(engine).getParent());
    try (ZipFile jar = new ZipFile(Nabu.jar().toFile())) {
      String original =
          new String(jar.getInputStream(jar.getEntry(engine)).readAllBytes(), ISO_8859_1);
      Files.writeString(
          patch.resolve(engine), original.replace("localWants", "otherWants"), ISO_8859_1);
    }
    Path loads = lab.directory().resolve("loads");
    Host host =
        lab.host(HostKind.NABU)
            .jvmFlags("-Xlog:class+load:file=" + loads)
            .program("-cp", patch + File.pathSeparator + Nabu.jar(), "org.peergos.Nabu")
            .startWithoutWaitingForCache();

    host.process().awaitOutput("startrail: .*BitswapEngine.localWants");
    assertThat(host.process().stderr().lines().filter(line -> line.contains("localWants")))
        .hasSize(1);
    assertThat(host.metric("startrail_hook_attached")).isZero();
    assertThat(Files.readString(loads)).contains("KademliaEngine").doesNotContain("Rewriter");
    Cid cid = new Daemon(host).put(Content.random(1, 100));
    assertThat(App.plain(lab).node().get(host.address(), cid).await()).isEqualTo("1");
  }
}
