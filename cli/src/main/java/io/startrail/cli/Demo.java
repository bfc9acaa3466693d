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

/**
 * The demo's first half: a bystander caches a popular file, and serves it after the origin has
 * gone. Each step checks what it prints.
 */
final class Demo {
  private static final int CROWD = 6;
  static final int MAX_PROVIDERS = 20;
  private static final long SLOWEST_BYTES_PER_SECOND = 500_000;

  private final DemoSwarm swarm;
  private final DemoFile file;
  private final PrintStream out;
  private final Duration transferTime;
  private final DemoBystander bystander;
  private final Narration narration;

  Demo(DemoSwarm swarm, DemoFile file, PrintStream out) throws IOException {
    this.swarm = swarm;
    this.file = file;
    this.out = out;
    narration = new Narration(out);
    transferTime = PATIENCE.plusSeconds(file.bytes() / SLOWEST_BYTES_PER_SECOND);
    bystander = DemoBystander.launch(swarm.routerAddress());
  }

  /** What the demo leaves running, for {@code --watch}. */
  record Result(DemoBystander bystander, DemoSite site) {}

  Result run() throws IOException, InterruptedException {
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
    narration.step("The origin stops, and the crowd has left. Only the cache has the file.");
    sendNewcomer(root);
    DemoSite site = new SiteDemo(swarm, bystander, narration).run();
    out.println();
    out.println(
        "Done: the file and the site outlived their publishers, and only the bystander ran Startrail.");
    return new Result(bystander, site);
  }

  private StoredFile publish(Node origin) throws IOException, InterruptedException {
    narration.step("An origin publishes " + file.name() + ".");
    StoredFile stored;
    try (InputStream in = Files.newInputStream(file.path())) {
      stored = origin.addFile(in, DemoSwarm.LEAF_BYTES);
    }
    finish("announce the file", PATIENCE, origin.provide(stored.root().multihash()));
    narration.fact("file", bytes(file.bytes()) + " in " + count(distinctBlocks(stored), "block"));
    narration.fact("CID", stored.root().toString());
    return stored;
  }

  private void startBystander() throws IOException, InterruptedException {
    narration.step("A bystander starts in its own JVM, with -javaagent:startrail-agent.jar.");
    bystander.awaitReady();
    narration.fact("peer", bystander.id().toString());
    narration.fact(
        "cache",
        count(bystander.figure("/gauges/cache_blocks"), "block")
            + "; nobody tells it about the file");
  }

  private void sendCrowd(Cid root) throws IOException, InterruptedException {
    narration.step("A crowd of " + CROWD + " clients asks its peers and the DHT for the file.");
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
      narration.fact("read", CROWD + " verified copies in " + elapsed(start));
    } finally {
      crowd.forEach(Node::close);
    }
  }

  private void watchCaching(StoredFile stored, long start)
      throws IOException, InterruptedException {
    narration.step("The bystander overhears that the file is popular, and caches it.");
    long blocks = distinctBlocks(stored);
    bystander.await(
        "cache all " + count(blocks, "block"),
        transferTime,
        () ->
            bystander.figure("/gauges/cache_blocks") >= blocks
                && bystander.figure("/counters/fetches/stored") >= blocks);
    narration.fact(
        "noticed",
        count(bystander.figure("/counters/requests/bitswap"), "Bitswap want")
            + " and "
            + count(bystander.figure("/counters/requests/dht"), "DHT lookup"));
    narration.fact(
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
    narration.fact(
        "provided",
        count(bystander.figure("/counters/provides/ok"), "block") + " announced to the DHT so far");
  }

  private void sendNewcomer(Cid root) throws IOException, InterruptedException {
    narration.step("A newcomer, who knows only the CID and a plain DHT node, asks for the file.");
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
      narration.fact("found", "the DHT names the bystander as a provider");
      long start = System.nanoTime();
      finish("get the file to the newcomer", transferTime, read(newcomer, root));
      narration.fact("read", bytes(file.bytes()) + " in " + elapsed(start));
    }
    bystander.await(
        "serve the whole file",
        PATIENCE,
        () -> bystander.figure("/counters/served_bytes") - servedBefore >= cached);
    narration.fact(
        "served",
        bytes(bystander.figure("/counters/served_bytes") - servedBefore) + " from the cache");
    narration.fact("verified", "SHA-256 " + file.sha256());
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
}
