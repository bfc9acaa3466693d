package io.startrail.testbed.swarm;

import io.startrail.testbed.plan.Plan;
import io.startrail.testbed.report.Latencies;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Watches a swarm from the scenario's start, and sums it up at the end. */
final class Meter {
  /** Block bytes read and wire bytes sent, in all and within a region. */
  private record Flows(long read, long readNearby, long sent, long sentNearby) {}

  private final ModelSwarm swarm;
  private final Plan plan;
  private final ScenarioClock clock;
  private final Duration cpuAtStart = cpuTime();
  private final List<Outcome.Sample> timeline = new ArrayList<>();
  private final IntSummaryStatistics neighbours = new IntSummaryStatistics();
  private final Map<Measure, Double> measures = new EnumMap<>(Measure.class);
  private @Nullable Flows beforeWarm;

  Meter(ModelSwarm swarm, Plan plan, ScenarioClock clock) {
    this.swarm = swarm;
    this.plan = plan;
    this.clock = clock;
  }

  void sample() {
    long now = Math.round(clock.millis());
    timeline.add(new Outcome.Sample(now, originBytes(), sum(Meter::sent)));
    for (SwarmMember member : swarm.members()) {
      member.running().ifPresent(node -> neighbours.accept(node.peers().size()));
    }
    if (beforeWarm == null && now >= plan.warmMillis()) {
      beforeWarm = flows();
    }
  }

  Outcome finish(long seed, Latencies latencies) throws IOException, InterruptedException {
    sample();
    measures.putAll(latencies.measures());
    measureMachine();
    measureTraffic();
    measureRegions();
    Map<String, Long> counters = new TreeMap<>();
    for (SwarmMember member : swarm.members()) {
      member.readAgent();
      member.agent().counters().forEach((name, value) -> counters.merge(name, value, Long::sum));
    }
    measureStores();
    return new Outcome(seed, measures, latencies.percentiles(), timeline, counters);
  }

  private void measureMachine() {
    long capacity = clock.realNanos() * Runtime.getRuntime().availableProcessors();
    putRatio(Measure.CPU_SHARE, cpuTime().minus(cpuAtStart).toNanos(), capacity);
    measures.put(Measure.ADDED_DELAY, swarm.network().addedDelay());
  }

  private void measureTraffic() {
    Outcome.Sample last = timeline.get(timeline.size() - 1);
    long busiest = swarm.members().stream().mapToLong(Meter::sent).max().orElseThrow();
    put(Measure.ORIGIN_BYTES, last.originBytes());
    put(Measure.TOTAL_BYTES, last.totalBytes());
    putRatio(Measure.ORIGIN_COPIES, last.originBytes(), plan.content().bytes());
    putRatio(Measure.BUSIEST_SHARE, busiest, last.totalBytes());
    measures.put(Measure.NEIGHBOURS, neighbours.getAverage());
  }

  private void measureRegions() {
    if (beforeWarm == null || plan.peers().stream().allMatch(peer -> peer.region() == 0)) {
      return;
    }
    Flows end = flows();
    putRatio(
        Measure.REGIONAL_SHARE,
        end.readNearby() - beforeWarm.readNearby(),
        end.read() - beforeWarm.read());
    putRatio(
        Measure.REGIONAL_TRAFFIC_SHARE,
        end.sentNearby() - beforeWarm.sentNearby(),
        end.sent() - beforeWarm.sent());
  }

  private void measureStores() {
    long cached = sum(member -> member.agent().cachedBytes());
    long copies = sum(member -> member.is(Plan.Part.ORIGIN) ? 0 : member.storedBytes());
    put(Measure.STORED_BYTES, copies + cached);
    put(Measure.CACHED_BYTES, cached);
    put(Measure.FETCHED_BYTES, sum(member -> member.agent().counter("fetched_bytes")));
    put(Measure.SERVED_BYTES, sum(member -> member.agent().counter("served_bytes")));
    put(Measure.UNSERVED_BYTES, sum(member -> member.agent().unservedBytes()));
    put(Measure.AGENTS, sum(member -> member.peer().agent() ? 1 : 0));
  }

  private Flows flows() {
    return new Flows(
        swarm.readBytes(),
        swarm.readWithinRegionBytes(),
        sum(Meter::sent),
        sum(member -> member.attachment().sentWithinRegionBytes()));
  }

  private long originBytes() {
    return sum(member -> member.is(Plan.Part.ORIGIN) ? sent(member) : 0);
  }

  private long sum(ToLongFunction<SwarmMember> figure) {
    return swarm.members().stream().mapToLong(figure).sum();
  }

  private void put(Measure measure, long value) {
    measures.put(measure, (double) value);
  }

  private void putRatio(Measure measure, long part, long whole) {
    measures.put(measure, part / (double) Math.max(1, whole));
  }

  private static long sent(SwarmMember member) {
    return member.attachment().sentBytes();
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }
}
