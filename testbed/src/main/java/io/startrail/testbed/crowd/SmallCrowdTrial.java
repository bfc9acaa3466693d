package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.await;

import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Identity;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.kubo.Transport;
import io.startrail.testbed.report.Latencies;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One crowd against one arm, on the small network. */
final class SmallCrowdTrial implements KuboTrial {
  /** The origin goes on sending blocks that were cancelled too late, and those count. */
  private static final long DRAIN_MILLIS = 2000;

  private final TrialInputs inputs;
  private final Crowd crowd;
  private final CrowdArm arm;
  private final Internet internet;
  private final byte[] file;
  private final List<Kubo> servers = new ArrayList<>();
  private final List<Bystander> bystanders = new ArrayList<>();
  private final List<Kubo> readers = new ArrayList<>();
  private final List<Machine> machines = new ArrayList<>();
  private String root = "";

  SmallCrowdTrial(TrialInputs inputs, Crowd crowd) throws IOException {
    this.inputs = inputs;
    this.crowd = crowd;
    this.arm = inputs.arm();
    this.file = Crowd.file(inputs.seed());
    this.internet = Internet.start();
  }

  @Override
  public void prepare() throws IOException, InterruptedException {
    Machine originsMachine = newMachine();
    for (int i = 0; i < Crowd.DHT_SERVERS; i++) {
      servers.add(kubo(newMachine()).start());
    }
    Kubo origin = joined(kubo(originsMachine).dhtClient().start());
    root = origin.add(file);
    origin.provide(root);
    for (int i = 0; i < Crowd.BYSTANDERS; i++) {
      boolean withAgent = i < arm.agents();
      String site = withAgent && arm.followsSite() ? root : null;
      bystanders.add(
          Bystander.start(
              inputs,
              newMachine(),
              Identity.random(),
              inputs.directory().resolve("bystander" + i),
              List.of(Transport.TCP),
              bootstrap(),
              withAgent,
              site));
    }
    for (Bystander bystander : bystanders) {
      await("a bystander joins", () -> servers.get(0).routingTable("wan").contains(bystander.id()));
      await(
          "a cache starts",
          () -> !bystander.hasAgent() || bystander.metrics().containsKey("startrail_cache_loaded"));
    }
    if (arm == CrowdArm.MIRROR) {
      Kubo mirror = joined(kubo(newMachine()).start());
      CompletableFuture<byte[]> pinned = mirror.pin(root);
      await("the mirror pins", pinned::isDone);
      mirror.provide(root);
      awaitProvider(mirror.id());
    } else if (arm.followsSite()) {
      Bystander cache = bystanders.get(0);
      await(
          "the site is held",
          () -> cache.metrics().getOrDefault("startrail_cache_bytes", 0L) >= file.length);
      awaitProvider(cache.id());
    }
    for (int i = 0; i < crowd.readers(); i++) {
      KuboBuilder reader = kubo(newMachine()).dhtClient();
      readers.add((crowd.serving() ? reader : reader.servingNothing()).start());
    }
    for (Kubo reader : readers) {
      joined(reader);
    }
    originsMachine.limitUplink(Crowd.ORIGIN_BITS_PER_SECOND);
  }

  @Override
  public Outcome run() throws IOException, InterruptedException {
    Machine origin = machines.get(0);
    long originBefore = origin.bytesSent();
    long totalBefore = totalBytes();
    long start = System.nanoTime();
    long[] arrivals = crowd.arrivals(inputs.seed());
    Latencies latencies = new Latencies((double) Crowd.TIMEOUT.toMillis());
    List<CompletableFuture<Void>> reads = new ArrayList<>();
    for (int i = 0; i < arrivals.length; i++) {
      TimeUnit.NANOSECONDS.sleep(start + arrivals[i] - System.nanoTime());
      reads.add(read(readers.get(i), latencies));
    }
    reads.forEach(CompletableFuture::join);
    Thread.sleep(DRAIN_MILLIS);

    double originBytes = (double) (origin.bytesSent() - originBefore);
    Map<Measure, Double> measures = new EnumMap<>(latencies.measures());
    measures.keySet().retainAll(Set.of(Measure.P50_MILLIS, Measure.P95_MILLIS, Measure.FAILURES));
    measures.put(Measure.ORIGIN_BYTES, originBytes);
    measures.put(Measure.ORIGIN_COPIES, originBytes / file.length);
    // Each reader also sends the file to this JVM, which must not count as traffic among peers.
    double handedOver =
        (readers.size() - measures.getOrDefault(Measure.FAILURES, 0.0)) * file.length;
    measures.put(Measure.TOTAL_BYTES, totalBytes() - totalBefore - handedOver);
    return new Outcome(
        inputs.seed(),
        measures,
        latencies.percentiles(),
        List.of(),
        Bystander.counters(bystanders));
  }

  @Override
  public void close() throws IOException {
    internet.close();
  }

  /** A read that fails, or gives other bytes, counts as the timeout. */
  private CompletableFuture<Void> read(Kubo reader, Latencies latencies) {
    long start = System.nanoTime();
    return reader
        .cat(root)
        .orTimeout(Crowd.TIMEOUT.toSeconds(), TimeUnit.SECONDS)
        .exceptionally(failure -> new byte[0])
        .thenAccept(
            bytes -> {
              if (Arrays.equals(bytes, file)) {
                latencies.answered((System.nanoTime() - start) / 1e6);
              } else {
                latencies.failed();
              }
            });
  }

  private long totalBytes() throws IOException {
    long total = 0;
    for (Machine machine : machines) {
      total += machine.bytesSent();
    }
    return total;
  }

  private Machine newMachine() throws IOException {
    machines.add(internet.publicMachine());
    return machines.get(machines.size() - 1);
  }

  private KuboBuilder kubo(Machine machine) throws IOException {
    Path repo = Files.createDirectories(inputs.directory().resolve("kubo-" + machine.ip()));
    return new KuboBuilder(inputs.programs().kubo(), machine, repo).bootstrap(bootstrap());
  }

  private List<String> bootstrap() {
    return servers.stream().map(Kubo::address).toList();
  }

  private Kubo joined(Kubo kubo) throws IOException, InterruptedException {
    return Waiting.awaitJoined(kubo, Crowd.DHT_SERVERS);
  }

  private void awaitProvider(String id) throws IOException, InterruptedException {
    await("a provider record", () -> servers.get(0).findProviders(root).contains(id));
  }
}
