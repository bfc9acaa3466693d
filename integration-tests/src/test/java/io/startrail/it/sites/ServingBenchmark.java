package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Rounds;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.Transport;
import io.startrail.testbed.swarm.Scratch;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fresh Kubos pin from a cache, and from a Kubo that holds the same. See docs/benchmarks.md. */
class ServingBenchmark extends OnEachHost {
  private static final int FILE_BYTES = 100_000_000;

  /** A cold server has started, and has had this long to finish starting. */
  private static final long SETTLE_MILLIS = 3000;

  private final List<Path> spentRepos = new ArrayList<>();
  private Transport transport;
  private Kubo mirror;
  private Machine machine;
  private HostBuilder builder;
  private Host cache;
  private String root;

  @ParameterizedTest
  @EnumSource(names = {"TCP", "QUIC"})
  void cold(Transport over) throws Exception {
    hold(over, largeFile());
    compare(new Rounds(0, 5), "100 MB, cold", 1, true);
  }

  @ParameterizedTest
  @EnumSource(names = {"TCP", "QUIC"})
  void warm(Transport over) throws Exception {
    hold(over, largeFile());
    compare(new Rounds(10, 15), "100 MB, warm", 1, false);
  }

  @Test
  void eightReaders() throws Exception {
    assumeTrue(kind == HostKind.EMBEDDED);
    hold(Transport.TCP, largeFile());
    compare(new Rounds(2, 3), "100 MB, eight readers", 8, false);
  }

  @Test
  void smallFiles() throws Exception {
    assumeTrue(kind == HostKind.EMBEDDED);
    hold(Transport.TCP, pages(5000, 4000));
    compare(new Rounds(3, 5), "5,000 files", 1, false);
  }

  /** For the resident memory, of the process that has fetched the site too. */
  @Test
  void smallSite() throws Exception {
    assumeTrue(kind == HostKind.EMBEDDED);
    follow(Transport.TCP, pages(100, 50_000));
    compare(new Rounds(10, 5), "100 files of 50 kB", 1, false);
  }

  private Pages largeFile() throws IOException {
    return new Pages(lab).with("file", 1, FILE_BYTES);
  }

  private Pages pages(int count, int bytesEach) throws IOException {
    Pages pages = new Pages(lab);
    for (int i = 0; i < count; i++) {
      pages.with(i / 100 + "/" + i, i, bytesEach);
    }
    return pages;
  }

  /** Both servers listen on TCP and QUIC, as they would in public. */
  private void follow(Transport over, Pages pages) throws Exception {
    assumeTrue(over == Transport.TCP || kind == HostKind.EMBEDDED);
    assumeTrue(over.name().equals(System.getProperty("bench.transport", over.name())));
    transport = over;
    mirror =
        lab.kubo(lab.internet().publicMachine())
            .listenOn(Transport.TCP, Transport.QUIC)
            .set("Routing.Type", "none")
            .start();
    root = pages.addTo(mirror, "--cid-version=1", "--chunker=size-262144");
    machine = lab.internet().publicMachine();
    builder =
        lab.host(kind, machine)
            .withUsualJvm()
            .setting("Sites", List.of(Map.of("Root", root, "Origins", List.of(mirror.address()))));
    if (kind == HostKind.EMBEDDED) {
      builder.config(
          "Addresses.Swarm",
          List.of(Transport.TCP.listenAddress(), Transport.QUIC.listenAddress()));
    }
    cache = builder.start();
    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);
  }

  /** The cache then holds the blocks only on disk, and as no site's, as it would for a crowd. */
  private void hold(Transport over, Pages pages) throws Exception {
    follow(over, pages);
    cache.stop();
    cache = builder.setting("Sites", List.of()).start();
  }

  private void compare(Rounds rounds, String name, int readers, boolean cold) throws Exception {
    String arm = kind + ", " + transport + ", " + name;
    rounds.compare(
        round -> {
          if (cold) {
            mirror.stop();
            mirror = mirror.restart();
            Thread.sleep(SETTLE_MILLIS);
          }
          return pin(readers, mirror.machine(), mirror.id(), mirror.process());
        },
        round -> {
          if (cold) {
            cache.stop();
            cache = builder.start();
            Thread.sleep(SETTLE_MILLIS);
          }
          return pin(readers, machine, cache.id().toString(), cache.process().process());
        },
        arm + ", ms",
        arm + ", server's CPU ms",
        arm + ", readers' CPU ms",
        arm + ", server's resident MB");
  }

  private double[] pin(int count, Machine at, String id, Process server) throws Exception {
    String address = transport.at(at.ip());
    List<Kubo> readers = new ArrayList<>();
    while (readers.size() < count) {
      readers.add(newReader());
    }
    // Or their gigabytes would be written to disk during later rounds, and take ever new memory.
    spentRepos.forEach(Scratch::delete);
    spentRepos.clear();
    double serverBefore = Rounds.cpuMillis(server);
    double readersBefore = cpuMillis(readers);
    long start = System.nanoTime();
    for (Kubo reader : readers) {
      reader.connect(address + "/p2p/" + id);
    }
    for (var pinned : readers.stream().map(reader -> reader.pin(root)).toList()) {
      assertThat(new String(pinned.get(2, TimeUnit.MINUTES), StandardCharsets.UTF_8))
          .contains(root);
    }
    double[] figures = {
      (System.nanoTime() - start) / 1e6,
      Rounds.cpuMillis(server) - serverBefore,
      cpuMillis(readers) - readersBefore,
      Rounds.residentMegabytes(server)
    };
    for (Kubo reader : readers) {
      assertThat(reader.connectionsTo(id)).containsExactly(address);
      spentRepos.add(Path.of(reader.call("repo/stat").get(0).path("RepoPath").asText()));
      reader.stop();
    }
    return figures;
  }

  /** It asks whomever it is connected to, as it has no DHT. */
  private Kubo newReader() throws IOException, InterruptedException {
    return lab.kubo(lab.internet().publicMachine())
        .speakOnly(transport)
        .servingNothing()
        .set("Routing.Type", "none")
        .set("Internal.Bitswap.BroadcastControl.Enable", false)
        .start();
  }

  private static double cpuMillis(List<Kubo> readers) {
    return readers.stream().mapToDouble(reader -> Rounds.cpuMillis(reader.process())).sum();
  }
}
