package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.awaitQuiet;

import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.report.Latencies;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.DelayedTraffic;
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
import java.util.function.Predicate;

/** One crowd of new Kubos on a wide network, and what is measured while it reads. */
final class WideCrowd {
  private static final String READER = "reader";
  private static final Duration QUIET = Duration.ofMillis(500);

  /** What idle connections may send during the quiet period. */
  private static final long IDLE_BYTES = 10_000;

  /** A lookup that is waiting for dark servers makes next to no connections. */
  private static final long IDLE_CONNECTIONS = 10;

  private final WideSwarm swarm;
  private final Crowd crowd;
  private final String name;
  private final Content content;
  private final String root;
  private final Machine originsMachine;
  private final List<Kubo> readers = new ArrayList<>();

  WideCrowd(
      WideSwarm swarm, WideCrowds.Turn turn, Content content, String root, Machine originsMachine) {
    this.swarm = swarm;
    this.crowd = turn.crowd();
    this.name = turn.name();
    this.content = content;
    this.root = root;
    this.originsMachine = originsMachine;
  }

  /** Starts the readers, and waits until they have joined the DHT. */
  void gather() throws IOException, InterruptedException {
    for (int i = 0; i < crowd.readers(); i++) {
      KuboBuilder reader = swarm.isolatedClient(reader(i));
      readers.add((crowd.serving() ? reader : reader.servingNothing()).launch());
    }
    for (Kubo reader : readers) {
      WideSwarm.joined(reader.awaitReady());
    }
    awaitQuiet(
        "the readers have settled",
        QUIET,
        IDLE_CONNECTIONS,
        () -> swarm.servers().costOfAll().connections());
  }

  /** The readers leave afterwards. */
  Outcome read() throws IOException, InterruptedException {
    swarm.network().takeTraffic();
    Cost costBefore = swarm.servers().costOfAll();
    long originBefore = originsMachine.bytesSent();
    long droppedBefore = swarm.network().datagramsDropped();
    double cpuBefore = swarm.holdersCpuMillis();
    ProcessorTime processorBefore = ProcessorTime.now();

    List<Visit.Result> visits = letTheCrowdIn();
    double busyShare = ProcessorTime.now().busyShareSince(processorBefore);
    // The origin goes on sending blocks that were cancelled too late, and those count.
    awaitQuiet("the origin falls silent", QUIET, IDLE_BYTES, originsMachine::bytesSent);

    double originBytes = (double) (originsMachine.bytesSent() - originBefore);
    DelayedTraffic traffic = swarm.network().takeTraffic();
    Cost cost = swarm.servers().costOfAll().since(costBefore);
    Cost ofHolders = swarm.holdersCost();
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
    measures.put(Measure.READERS_OVER_QUIC, readersOfHolders(traffic, DelayedTraffic.Flow::isQuic));
    measures.put(Measure.READERS_OVER_TCP, readersOfHolders(traffic, flow -> !flow.isQuic()));
    measures.put(Measure.DHT_REQUESTS, (double) cost.allRequests());
    measures.put(Measure.DHT_CONNECTIONS, (double) cost.connections());
    measures.putAll(WideSwarm.measuresOfHolders(ofHolders, swarm.holdersCpuMillis() - cpuBefore));
    measures.put(Measure.CPU_SHARE, busyShare);
    measures.put(Measure.ADDED_DELAY, traffic.lateShare());
    Map<String, Long> counters = swarm.counters(ofHolders);
    cost.requests().forEach((type, count) -> counters.put("dht_" + type, count));
    counters.put("dht_quic_connections", cost.quicConnections());
    counters.put("packets_dropped", traffic.dropped());
    counters.put("datagrams_dropped", swarm.network().datagramsDropped() - droppedBefore);
    writeLog(visits, traffic);
    for (Kubo reader : readers) {
      reader.stop();
    }
    return new Outcome(
        swarm.inputs().seed(), measures, lastBytes.percentiles(), List.of(), counters);
  }

  private String reader(int number) {
    return name + "/" + READER + number;
  }

  /** How many of this crowd's readers a holder has sent something to, in a certain way. */
  private double readersOfHolders(DelayedTraffic traffic, Predicate<DelayedTraffic.Flow> way) {
    return (double)
        traffic.flows().stream()
            .filter(flow -> WideSwarm.isHolder(flow.from()) && flow.to().startsWith(name + "/"))
            .filter(way)
            .map(DelayedTraffic.Flow::to)
            .distinct()
            .count();
  }

  private List<Visit.Result> letTheCrowdIn() throws IOException, InterruptedException {
    long[] arrivals = crowd.arrivals(swarm.inputs().seed());
    List<CompletableFuture<Visit.Result>> visits = new ArrayList<>();
    long start = System.nanoTime();
    for (int i = 0; i < arrivals.length; i++) {
      TimeUnit.NANOSECONDS.sleep(start + arrivals[i] - System.nanoTime());
      // Admitted only now. Otherwise a walk to fill its routing table could meet the holder before
      // it reads.
      swarm.admit(readers.get(i));
      visits.add(Visit.start(readers.get(i), root, content));
    }
    return visits.stream().map(CompletableFuture::join).toList();
  }

  private void writeLog(List<Visit.Result> visits, DelayedTraffic traffic) throws IOException {
    StringBuilder log = new StringBuilder();
    for (int i = 0; i < visits.size(); i++) {
      Cost cost = swarm.servers().costOf(readers.get(i).machine());
      log.append(VisitLog.of(reader(i), visits.get(i), cost, traffic));
    }
    Files.writeString(swarm.inputs().directory().resolve(name).resolve("readers.txt"), log);
  }
}
