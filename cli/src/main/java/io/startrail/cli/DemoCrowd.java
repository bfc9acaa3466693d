package io.startrail.cli;

import static io.startrail.cli.DemoSwarm.PATIENCE;
import static io.startrail.cli.Units.bytes;

import io.startrail.bitswap.Cid;
import io.startrail.node.Node;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * Simulated readers for {@code demo --watch}. Their number rises and falls, and the popular files
 * change, so that the status page has something to show.
 */
final class DemoCrowd {
  private static final int FILES = 40;
  private static final int SITE_RANKS = 6;
  private static final int MIN_FILE_BYTES = 50_000;
  private static final int MAX_FILE_BYTES = 1_500_000;
  private static final int MOST_VISITORS = 6;
  private static final Duration ROUND = Duration.ofSeconds(1);
  private static final int ROUNDS_PER_SWELL = 45;
  private static final int ROUNDS_PER_FASHION = 12;
  private static final int ROUNDS_PER_LINE = 5;

  private final DemoSwarm swarm;
  private final DemoBystander bystander;
  private final PrintStream out;
  private final SplittableRandom random = new SplittableRandom();
  private final List<Cid> byPopularity = new ArrayList<>();
  private long reads;
  private long failures;

  DemoCrowd(DemoSwarm swarm, DemoBystander bystander, PrintStream out) {
    this.swarm = swarm;
    this.bystander = bystander;
    this.out = out;
  }

  void runForever(DemoSite site) throws IOException, InterruptedException {
    // A small cap and a short window, so that blocks lose their demand and are evicted.
    bystander.reconfigure(
        settings -> settings.put("StorageMax", "16MB").putObject("Popularity").put("Hop", "4s"));
    try (Node origin = swarm.origin("catalogue")) {
      while (byPopularity.size() < FILES) {
        int size = random.nextInt(MIN_FILE_BYTES, MAX_FILE_BYTES);
        Cid root = origin.addFile(DemoFile.randomBytes(random, size), DemoSwarm.LEAF_BYTES).root();
        DemoSwarm.finish("announce a file", PATIENCE, origin.provide(root.multihash()));
        byPopularity.add(root);
      }
      site.files().forEach(file -> byPopularity.add(random.nextInt(SITE_RANKS), file.cid()));
      out.printf(
          "%nNow visitors keep reading the site, and %s files from a new origin. Ctrl-C ends it.%n%n",
          FILES);
      out.printf("     Status page:  %s%n", bystander.pageUrl());
      out.printf("     Or in a shell: startrail top --repo %s%n%n", bystander.repo);
      for (long round = 1; ; round++) {
        play(round);
      }
    }
  }

  private void play(long round) throws IOException, InterruptedException {
    long start = System.nanoTime();
    double swell = Math.abs(Math.sin(Math.PI * round / ROUNDS_PER_SWELL));
    visit(2 + Math.round(swell * (MOST_VISITORS - 2)));
    if (round % ROUNDS_PER_FASHION == 0) {
      Collections.rotate(byPopularity, 1);
    }
    if (round % ROUNDS_PER_LINE == 0) {
      report();
    }
    Thread.sleep(Math.max(0, ROUND.minusNanos(System.nanoTime() - start).toMillis()));
  }

  private void visit(long visitors) throws IOException, InterruptedException {
    List<CompletableFuture<Boolean>> outcomes = new ArrayList<>();
    List<Node> crowd = new ArrayList<>();
    try {
      while (crowd.size() < visitors) {
        Node visitor = swarm.client(bystander.address());
        crowd.add(visitor);
        // Log-uniform ranks follow Zipf's law, as requests to gateways roughly do.
        int rank = (int) Math.pow(byPopularity.size() + 1, random.nextDouble()) - 1;
        outcomes.add(
            visitor
                .readFile(byPopularity.get(rank), OutputStream.nullOutputStream(), PATIENCE)
                .handle((length, error) -> error == null));
      }
      reads += visitors;
      failures += outcomes.stream().filter(outcome -> !outcome.join()).count();
    } finally {
      crowd.forEach(Node::close);
    }
  }

  private void report() {
    out.printf(
        "%6s reads, %s failed | cache %s, %s evicted | served %s, fetched %s%n",
        reads,
        failures,
        bytes(bystander.figure("/gauges/cache_bytes")),
        Units.count(bystander.figure("/counters/evictions"), "block"),
        bytes(bystander.figure("/counters/served_bytes")),
        bytes(bystander.figure("/counters/fetched_bytes")));
  }
}
