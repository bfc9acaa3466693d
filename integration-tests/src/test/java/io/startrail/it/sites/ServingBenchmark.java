package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Rounds;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Fresh Kubos pin from a cache, and from a Kubo that holds the same. See docs/benchmarks.md. */
class ServingBenchmark extends OnEachHost {
  private static final int FILE_BYTES = 100_000_000;
  private static final int PAGES = 5000;
  private static final int PAGE_BYTES = 4000;

  /** A cold server has started, and has had this long to finish starting. */
  private static final long SETTLE_MILLIS = 3000;

  private Kubo mirror;
  private HostBuilder builder;
  private Host cache;
  private String root;

  @BeforeEach
  void startMirror() throws Exception {
    mirror = lab.kubo(lab.internet().publicMachine()).set("Routing.Type", "none").start();
  }

  @Test
  void cold() throws Exception {
    holdLargeFile();
    compare(new Rounds(0, 3), "100 MB, cold", 1, true);
  }

  @Test
  void warm() throws Exception {
    holdLargeFile();
    compare(new Rounds(10, 7), "100 MB, warm", 1, false);
    if (kind == HostKind.EMBEDDED) {
      compare(new Rounds(0, 3), "100 MB, eight readers", 8, false);
    }
  }

  @Test
  void smallFiles() throws Exception {
    assumeTrue(kind == HostKind.EMBEDDED);
    Pages pages = new Pages(lab);
    for (int i = 0; i < PAGES; i++) {
      pages.with(i / 100 + "/" + i, i, PAGE_BYTES);
    }
    hold(pages);
    compare(new Rounds(3, 5), "5,000 files", 1, false);
  }

  private void holdLargeFile() throws Exception {
    hold(new Pages(lab).with("file", 1, FILE_BYTES));
  }

  private void hold(Pages pages) throws Exception {
    root = pages.addTo(mirror, "--cid-version=1", "--chunker=size-262144");
    builder =
        lab.host(kind, lab.internet().publicMachine())
            .withUsualJvm()
            .setting("Sites", List.of(Map.of("Root", root, "Origins", List.of(mirror.address()))));
    cache = builder.start();
    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);
    cache.stop();
    cache = builder.setting("Sites", List.of()).start();
  }

  private void compare(Rounds rounds, String name, int readers, boolean cold) throws Exception {
    rounds.compare(
        round -> {
          if (cold) {
            mirror.stop();
            mirror = mirror.restart();
            Thread.sleep(SETTLE_MILLIS);
          }
          return pin(readers, mirror.address(), mirror.process());
        },
        round -> {
          if (cold) {
            cache.stop();
            cache = builder.start();
            Thread.sleep(SETTLE_MILLIS);
          }
          return pin(readers, cache.address(), cache.process().process());
        },
        kind + ", " + name + ", ms",
        kind + ", " + name + ", server's CPU ms",
        kind + ", " + name + ", readers' CPU ms");
  }

  private double[] pin(int count, String address, Process server) throws Exception {
    List<Kubo> readers = new ArrayList<>();
    while (readers.size() < count) {
      readers.add(newReader());
    }
    double serverBefore = Rounds.cpuMillis(server);
    double readersBefore = cpuMillis(readers);
    long start = System.nanoTime();
    for (Kubo reader : readers) {
      reader.connect(address);
    }
    for (var pinned : readers.stream().map(reader -> reader.pin(root)).toList()) {
      assertThat(new String(pinned.get(2, TimeUnit.MINUTES), StandardCharsets.UTF_8))
          .contains(root);
    }
    double[] figures = {
      (System.nanoTime() - start) / 1e6,
      Rounds.cpuMillis(server) - serverBefore,
      cpuMillis(readers) - readersBefore
    };
    for (Kubo reader : readers) {
      reader.stop();
    }
    return figures;
  }

  /** It asks whomever it is connected to, as it has no DHT. */
  private Kubo newReader() throws IOException, InterruptedException {
    return lab.kubo(lab.internet().publicMachine())
        .servingNothing()
        .set("Routing.Type", "none")
        .set("Internal.Bitswap.BroadcastControl.Enable", false)
        .start();
  }

  private static double cpuMillis(List<Kubo> readers) {
    return readers.stream().mapToDouble(reader -> Rounds.cpuMillis(reader.process())).sum();
  }
}
