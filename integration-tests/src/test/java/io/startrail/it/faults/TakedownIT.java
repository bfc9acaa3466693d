package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Denial and purging of whole files, as an operator does them. */
class TakedownIT {
  private static final int LEAVES = 6;
  private static final int FILE_BLOCKS = LEAVES + 1;

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aFileGoesWholeWhetherTheNodeIsRunningOffOrStopped() throws Exception {
    Host host = lab.host(HostKind.EMBEDDED).start();
    Peers peers = Peers.around(host, lab);
    List<Cid> roots = new ArrayList<>();
    for (int seed = 0; seed < 5; seed++) {
      roots.add(cacheFile(peers, seed));
    }
    peers.leave();
    awaitFiles(host, 5);

    Files.writeString(denylistOf(host.repo().path()), "/ipfs/" + roots.get(0) + "\n");
    awaitFiles(host, 4);
    assertThat(purge(host, roots.get(1))).contains("7 blocks").doesNotContain("on disk");
    awaitFiles(host, 3);
    host.reconfigure("Mode", "off");
    assertThat(purge(host, roots.get(2))).contains("7 blocks");
    awaitFiles(host, 2);
    host.stop();
    host.repo().set("Startrail.Listen", "off");
    assertThat(purge(host, roots.get(3))).contains("7 blocks", "on disk");

    awaitFiles(host, 1);
    assertThat(host.repo().caches(roots.get(4))).isTrue();
  }

  @Test
  void aBadListKeepsTheCacheOffAtStartAndKeepsItsRulesLater() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    Cid denied = Repos.putInCache(builder.repo(), Content.random(1, 5000));
    Cid allowed = Repos.putInCache(builder.repo(), Content.random(2, 5000));
    Path list = denylistOf(builder.repo().path());
    String badGateway = "<html>502 Bad Gateway</html>";
    Files.writeString(list, badGateway);

    Host host = builder.startWithoutWaitingForCache();
    host.process().awaitOutput("the cache is off until every denylist can be read");
    assertThat(host.metric("startrail_mode", "off")).isOne();

    Files.writeString(list, "/ipfs/" + denied + "\n");
    host.agent().awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    assertThat(Peers.reader(host, lab).get(allowed, PATIENCE).join()).hasSize(5000);
    await("the denied block to go").until(() -> !host.repo().caches(denied));
    long rules = host.metric("startrail_denylist_rules");

    Files.move(
        Files.writeString(list.resolveSibling(".part"), badGateway),
        list,
        StandardCopyOption.ATOMIC_MOVE);
    await("the problem")
        .until(() -> host.agent().get("/api/status").body().contains("it is no denylist"));
    var unused = Peers.around(host, lab).want(Content.random(1, 5000));
    host.agent().awaitMetric("startrail_skipped_fetches_total", "denied", skips -> skips > 0);
    assertThat(host.metric("startrail_denylist_rules")).isEqualTo(rules);
  }

  private static Cid cacheFile(Peers peers, int seed) throws IOException {
    byte[] file = Content.random(seed, LEAVES * 50_000);
    Cid root = peers.origin().addFile(new ByteArrayInputStream(file), 50_000).root();
    Stream.of(peers.first(), peers.second())
        .map(reader -> reader.readFile(root, OutputStream.nullOutputStream(), PATIENCE))
        .toList()
        .forEach(read -> assertThat(read.join()).isEqualTo(file.length));
    return root;
  }

  private static void awaitFiles(Host host, int files) {
    await(files + " files on disk")
        .ignoreException(UncheckedIOException.class)
        .until(() -> BlockFolder.of(host.repo()).blocks() == files * FILE_BLOCKS);
  }

  private String purge(Host host, Cid root) throws Exception {
    Child cli =
        lab.start(
            "purge",
            new ProcessBuilder(
                Jdk.current().java(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Checkout.cliJar().toString(),
                "purge",
                "--recursive",
                root.toString(),
                "--repo",
                host.repo().path().toString()));
    assertThat(cli.awaitExit()).isZero();
    return cli.stdout();
  }

  private static Path denylistOf(Path repo) throws IOException {
    return Files.createDirectories(repo.resolve("denylists")).resolve("mine.deny");
  }
}
