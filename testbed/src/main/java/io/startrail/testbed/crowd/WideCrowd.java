package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.awaitQuiet;

import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.report.Latencies;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One crowd of new Kubos on a wide network, and what is measured while it reads. */
final class WideCrowd {
  private static final String READER = "reader";
  private static final Duration QUIET = Duration.ofMillis(500);

  /** What idle connections send in that time. */
  private static final long IDLE_BYTES = 10_000;

  /** A lookup that is waiting for dark servers makes next to no connections. */
  private static final long IDLE_CONNECTIONS = 10;

  private final Stage stage;
  private final Crowd crowd;
  private final String name;
  private final Content content;
  private final String root;
  private final Machine originsMachine;
  private final List<Kubo> readers = new ArrayList<>();

  WideCrowd(
      Stage stage, WideCrowds.Turn turn, Content content, String root, Machine originsMachine) {
    this.stage = stage;
    this.crowd = turn.crowd();
    this.name = turn.name();
    this.content = content;
    this.root = root;
    this.originsMachine = originsMachine;
  }

  /** Starts the readers, and waits until they have joined the DHT. */
  void gather() throws IOException, InterruptedException {
    for (int i = 0; i < crowd.readers(); i++) {
      KuboBuilder reader = stage.stranger(reader(i));
      readers.add((crowd.serving() ? reader : reader.servingNothing()).launch());
    }
    for (Kubo reader : readers) {
      Stage.joined(reader.awaitReady());
    }
    awaitQuiet(
        "the readers have settled",
        QUIET,
        IDLE_CONNECTIONS,
        () -> stage.servers().costOfAll().connections());
  }

  /** The readers leave afterwards. */
  Outcome read() throws IOException, InterruptedException {
    stage.network().takeTraffic();
    Cost costBefore = stage.servers().costOfAll();
    long originBefore = originsMachine.bytesSent();
    double cpuBefore = stage.holdersCpuMillis();
    ProcessorTime processorBefore = ProcessorTime.now();

    List<Visit.Result> visits = letTheCrowdIn();
    double busyShare = ProcessorTime.now().busyShareSince(processorBefore);
    // The origin goes on sending blocks that were cancelled too late, and those count.
    awaitQuiet("the origin falls silent", QUIET, IDLE_BYTES, originsMachine::bytesSent);

    double originBytes = (double) (originsMachine.bytesSent() - originBefore);
    Traffic traffic = stage.network().takeTraffic();
    Cost cost = stage.servers().costOfAll().since(costBefore);
    Cost ofHolders = stage.holdersCost();
    Latencies lastBytes = new Latencies((double) Crowd.TIMEOUT.toMillis());
    Latencies firstBytes = new Latencies((double) Crowd.TIMEOUT.toMillis());
    for (Visit.Result visit : visits) {
      firstBytes.answered(visit.firstByteMillis());
      if (visit.failed()) {
        lastBytes.failed();
      } else {
        lastBytes.answered(visit.lastByteMillis());
      }
    }
    Map<Measure, Double> measures = new EnumMap<>(lastBytes.measures());
    measures.keySet().retainAll(Set.of(Measure.P50_MILLIS, Measure.P95_MILLIS, Measure.FAILURES));
    measures.put(Measure.FIRST_BYTE_P50_MILLIS, firstBytes.percentiles().get(50));
    measures.put(Measure.FIRST_BYTE_P95_MILLIS, firstBytes.percentiles().get(95));
    measures.put(Measure.ORIGIN_BYTES, originBytes);
    measures.put(Measure.ORIGIN_COPIES, originBytes / content.size());
    measures.put(Measure.TOTAL_BYTES, (double) traffic.bytes(flow -> true));
    measures.put(Measure.DHT_REQUESTS, (double) cost.allRequests());
    measures.put(Measure.DHT_CONNECTIONS, (double) cost.connections());
    measures.putAll(Stage.measuresOfHolders(ofHolders, stage.holdersCpuMillis() - cpuBefore));
    measures.put(Measure.CPU_SHARE, busyShare);
    measures.put(Measure.ADDED_DELAY, traffic.lateShare());
    Map<String, Long> counters = stage.counters(ofHolders);
    cost.requests().forEach((type, count) -> counters.put("dht_" + type, count));
    counters.put("packets_dropped", traffic.dropped());
    writeLog(visits, traffic);
    for (Kubo reader : readers) {
      reader.stop();
    }
    return new Outcome(stage.seed(), measures, lastBytes.percentiles(), List.of(), counters);
  }

  private String reader(int number) {
    return name + "/" + READER + number;
  }

  private List<Visit.Result> letTheCrowdIn() throws IOException, InterruptedException {
    long[] arrivals = crowd.arrivals(stage.seed());
    List<CompletableFuture<Visit.Result>> visits = new ArrayList<>();
    long start = System.nanoTime();
    for (int i = 0; i < arrivals.length; i++) {
      TimeUnit.NANOSECONDS.sleep(start + arrivals[i] - System.nanoTime());
      // No sooner, or a walk that fills its table could meet the holder before it reads.
      stage.admit(readers.get(i));
      visits.add(Visit.start(readers.get(i), root, content));
    }
    return visits.stream().map(CompletableFuture::join).toList();
  }

  private void writeLog(List<Visit.Result> visits, Traffic traffic) throws IOException {
    StringBuilder log = new StringBuilder();
    for (int i = 0; i < visits.size(); i++) {
      Cost cost = stage.servers().costOf(readers.get(i).machine());
      log.append(VisitLog.of(reader(i), visits.get(i), cost, traffic));
    }
    Files.writeString(stage.directory().resolve(name).resolve("readers.txt"), log);
  }
}
