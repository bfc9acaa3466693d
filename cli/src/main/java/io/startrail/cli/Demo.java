package io.startrail.cli;

import static io.startrail.cli.DemoSwarm.PATIENCE;
import static io.startrail.cli.DemoSwarm.finish;
import static io.startrail.cli.Units.bytes;
import static io.startrail.cli.Units.count;
import static io.startrail.cli.Units.elapsed;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Node;
import io.startrail.node.files.StoredFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.security.DigestOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The main job, step by step. Each step checks what it goes on to print. */
final class Demo {
  private static final int CROWD = 6;
  private static final int MAX_PROVIDERS = 20;
  private static final long SLOWEST_BYTES_PER_SECOND = 500_000;

  private final DemoSwarm swarm;
  private final DemoFile file;
  private final PrintStream out;
  private final Duration transferTime;
  private final DemoBystander bystander;
  private int steps;

  Demo(DemoSwarm swarm, DemoFile file, PrintStream out) throws IOException {
    this.swarm = swarm;
    this.file = file;
    this.out = out;
    transferTime = PATIENCE.plusSeconds(file.bytes() / SLOWEST_BYTES_PER_SECOND);
    bystander = DemoBystander.launch(swarm.routerAddress());
  }

  /** Returns the bystander, still running. */
  DemoBystander run() throws IOException, InterruptedException {
    out.println("Startrail demo: real IPFS nodes on loopback. Every figure is measured now.");
    Cid root;
    try (Node origin = swarm.origin("origin")) {
      StoredFile stored = publish(origin);
      root = stored.root();
      startBystander();
      long start = System.nanoTime();
      sendCrowd(root);
      watchCaching(stored, start);
      watchProviding();
    }
    step("The origin stops, and the crowd has left. Only the cache has the file.");
    sendNewcomer(root);
    out.println();
    out.println("Done: the file outlived its origin, and only the bystander ran Startrail.");
    return bystander;
  }

  private StoredFile publish(Node origin) throws IOException, InterruptedException {
    step("An origin publishes " + file.name() + ".");
    StoredFile stored;
    try (InputStream in = Files.newInputStream(file.path())) {
      stored = origin.addFile(in, DemoSwarm.LEAF_BYTES);
    }
    finish("announce the file", PATIENCE, origin.provide(stored.root().multihash()));
    fact("file", bytes(file.bytes()) + " in " + count(distinctBlocks(stored), "block"));
    fact("CID", stored.root().toString());
    return stored;
  }

  private void startBystander() throws IOException, InterruptedException {
    step("A bystander starts in its own JVM, with -javaagent:startrail-agent.jar.");
    bystander.awaitReady();
    fact("peer", bystander.id().toString());
    fact(
        "cache",
        count(bystander.figure("/gauges/cache_blocks"), "block")
            + "; nobody tells it about the file");
  }

  private void sendCrowd(Cid root) throws IOException, InterruptedException {
    step("A crowd of " + CROWD + " clients asks its peers and the DHT for the file.");
    List<Node> crowd = new ArrayList<>();
    try {
      while (crowd.size() < CROWD) {
        crowd.add(swarm.client(swarm.routerAddress(), bystander.address()));
      }
      long start = System.nanoTime();
      List<CompletableFuture<Void>> reads =
          crowd.stream().map(client -> read(client, root)).toList();
      for (CompletableFuture<Void> read : reads) {
        finish("get the file to the crowd", transferTime, read);
      }
      fact("read", CROWD + " verified copies in " + elapsed(start));
    } finally {
      crowd.forEach(Node::close);
    }
  }

  private void watchCaching(StoredFile stored, long start)
      throws IOException, InterruptedException {
    step("The bystander overhears that the file is popular, and caches it.");
    long blocks = distinctBlocks(stored);
    bystander.await(
        "cache all " + count(blocks, "block"),
        transferTime,
        () ->
            bystander.figure("/gauges/cache_blocks") >= blocks
                && bystander.figure("/counters/fetches/stored") >= blocks);
    fact(
        "noticed",
        count(bystander.figure("/counters/requests/bitswap"), "Bitswap want")
            + " and "
            + count(bystander.figure("/counters/requests/dht"), "DHT lookup"));
    fact(
        "fetched",
        count(bystander.figure("/counters/fetches/stored"), "block")
            + ", "
            + bytes(bystander.figure("/counters/fetched_bytes"))
            + ", within "
            + elapsed(start)
            + " of the crowd's arrival");
  }

  private void watchProviding() throws IOException, InterruptedException {
    bystander.await(
        "announce the file", PATIENCE, () -> bystander.figure("/counters/provides/ok") > 0);
    fact(
        "provided",
        count(bystander.figure("/counters/provides/ok"), "block") + " announced to the DHT so far");
  }

  private void sendNewcomer(Cid root) throws IOException, InterruptedException {
    step("A newcomer, who knows only the CID and a plain DHT node, asks for the file.");
    long servedBefore = bystander.figure("/counters/served_bytes");
    long cached = bystander.figure("/gauges/cache_bytes");
    try (Node newcomer = swarm.client(swarm.routerAddress())) {
      PeerId id = bystander.id();
      if (finish(
              "look the file up", PATIENCE, newcomer.findProviders(root.multihash(), MAX_PROVIDERS))
          .stream()
          .noneMatch(provider -> provider.id().equals(id))) {
        throw new Failure("the DHT does not name the bystander as a provider of " + root);
      }
      fact("found", "the DHT names the bystander as a provider");
      long start = System.nanoTime();
      finish("get the file to the newcomer", transferTime, read(newcomer, root));
      fact("read", bytes(file.bytes()) + " in " + elapsed(start));
    }
    bystander.await(
        "serve the whole file",
        PATIENCE,
        () -> bystander.figure("/counters/served_bytes") - servedBefore >= cached);
    fact(
        "served",
        bytes(bystander.figure("/counters/served_bytes") - servedBefore) + " from the cache");
    fact("verified", "SHA-256 " + file.sha256());
  }

  private CompletableFuture<Void> read(Node client, Cid root) {
    DigestOutputStream received = DemoFile.digesting(OutputStream.nullOutputStream());
    return client
        .readFile(root, received, transferTime)
        .thenRun(
            () -> {
              if (!DemoFile.digestOf(received).equals(file.sha256())) {
                throw new Failure("its SHA-256 differs from the original's");
              }
            });
  }

  private static long distinctBlocks(StoredFile stored) {
    return stored.blocks().stream().map(Cid::multihash).distinct().count();
  }

  private void step(String text) {
    out.printf("%n%s. %s%n", ++steps, text);
  }

  private void fact(String name, String text) {
    out.printf("     %-9s %s%n", name, text);
  }
}
