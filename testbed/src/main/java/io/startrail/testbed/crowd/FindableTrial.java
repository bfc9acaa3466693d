package io.startrail.testbed.crowd;

import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.report.Latencies;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.RecordPlacement;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/**
 * Times how soon a new Kubo finds a sample of a site's files, each by its own CID, after a holder
 * has been told to take the site on. The origin announces nothing, and the Kubo cannot talk to the
 * holder, so only the holder's records on the servers can answer it.
 */
final class FindableTrial implements KuboTrial {
  private static final int SAMPLE = 100;
  private static final int LOOKUPS_AT_ONCE = 32;
  private static final Duration TIMEOUT = Duration.ofMinutes(20);
  private static final long POLL_MILLIS = 250;

  /** A holder that has sent no record for this long has finished. */
  private static final Duration SILENCE = Duration.ofSeconds(90);

  private static final Duration SILENCE_WHEN_FOUND = Duration.ofSeconds(15);

  private final WideSwarm swarm;
  private final Content content;
  private final List<String> unfound = new ArrayList<>();
  private final List<String> files = new ArrayList<>();
  private final Map<String, CompletableFuture<Boolean>> lookups = new HashMap<>();
  private final Map<String, Integer> recordsAtLastLookup = new HashMap<>();
  private final Latencies found = new Latencies((double) TIMEOUT.toMillis());
  private String root = "";
  private long start;

  @SuppressWarnings("NullAway.Init") // Set by prepare.
  private Kubo origin;

  @SuppressWarnings("NullAway.Init") // Set by prepare.
  private Kubo finder;

  FindableTrial(WideSwarm swarm, Content content) {
    this.swarm = swarm;
    this.content = content;
  }

  @Override
  public void prepare() throws IOException, InterruptedException {
    swarm.startNetwork();
    origin = swarm.kubo("origin").dhtClient().set("Provide.Enabled", false).start();
    finder = swarm.isolatedClient("finder").servingNothing().start();
    Content.Published published =
        content.addTo(origin, swarm.inputs().directory().resolve("content"));
    root = published.root();
    files.addAll(published.files());
    Collections.shuffle(files, new Random(swarm.inputs().seed()));
    unfound.addAll(files.subList(0, Math.min(SAMPLE, files.size())));
    swarm.startHolders(origin);
    WideSwarm.joined(finder);
    Waiting.awaitQuiet(
        "every node has settled",
        Duration.ofSeconds(2),
        0,
        () -> swarm.servers().costOfAll().allRequests());
    swarm.startMeasuring();
  }

  @Override
  public Outcome run() throws IOException, InterruptedException {
    Cost costBefore = swarm.holdersCost();
    double cpuBefore = swarm.holdersCpuMillis();
    ProcessorTime processorBefore = ProcessorTime.now();
    String holder = swarm.holders().get(0).id();
    Map<Measure, Double> measures = new EnumMap<>(Measure.class);
    start = System.nanoTime();
    Waiting.Condition held = swarm.hold(List.of(root), origin);
    long records = 0;
    double lastRecordMillis = 0;
    while (elapsedMillis() < TIMEOUT.toMillis()) {
      Thread.sleep(POLL_MILLIS);
      if (!measures.containsKey(Measure.HELD_MILLIS) && held.holds()) {
        measures.put(Measure.HELD_MILLIS, elapsedMillis());
      }
      lookUpWhatHasNewRecords(holder);
      long sent = swarm.holdersCost().since(costBefore).requests("ADD_PROVIDER");
      if (sent > records) {
        records = sent;
        lastRecordMillis = elapsedMillis();
      }
      Duration silence = unfound.isEmpty() ? SILENCE_WHEN_FOUND : SILENCE;
      if (measures.containsKey(Measure.HELD_MILLIS)
          && lookups.isEmpty()
          && elapsedMillis() - lastRecordMillis > silence.toMillis()) {
        break;
      }
    }
    measures.putIfAbsent(Measure.HELD_MILLIS, elapsedMillis());
    measures.put(Measure.LAST_RECORD_MILLIS, lastRecordMillis);
    measures.put(Measure.LAST_FOUND_MILLIS, lastFoundMillis());
    unfound.forEach(file -> found.failed());
    measures.put(Measure.FOUND_P50_MILLIS, found.percentiles().get(50));
    measures.put(Measure.FOUND_P90_MILLIS, found.percentiles().get(90));
    measures.put(Measure.FAILURES, (double) unfound.size());
    measures.put(Measure.CPU_SHARE, ProcessorTime.now().busyShareSince(processorBefore));
    List<RecordPlacement> placements = swarm.servers().placements(holder, files);
    double wellPlaced =
        (double) placements.stream().filter(RecordPlacement::isOnMostOfTheClosest).count();
    measures.put(Measure.PLACED_SHARE, wellPlaced / files.size());
    measures.put(
        Measure.RECORDS_PER_FILE,
        placements.stream().mapToInt(RecordPlacement::records).average().orElseThrow());
    Cost cost = swarm.holdersCost().since(costBefore);
    measures.putAll(WideSwarm.measuresOfHolders(cost, swarm.holdersCpuMillis() - cpuBefore));
    return new Outcome(
        swarm.inputs().seed(), measures, found.percentiles(), List.of(), swarm.counters(cost));
  }

  @Override
  public void close() throws IOException {
    swarm.close();
  }

  /**
   * Looks up only files that have new records. Any other lookup would hold a slot until the dark
   * servers time out.
   */
  private void lookUpWhatHasNewRecords(String holder) throws IOException {
    for (var entries = lookups.entrySet().iterator(); entries.hasNext(); ) {
      Map.Entry<String, CompletableFuture<Boolean>> lookup = entries.next();
      if (lookup.getValue().isDone()) {
        if (lookup.getValue().join()) {
          unfound.remove(lookup.getKey());
        }
        entries.remove();
      }
    }
    List<RecordPlacement> placements = swarm.servers().placements(holder, unfound);
    for (int i = 0; i < unfound.size() && lookups.size() < LOOKUPS_AT_ONCE; i++) {
      String file = unfound.get(i);
      int records = placements.get(i).records();
      if (records > recordsAtLastLookup.getOrDefault(file, 0) && !lookups.containsKey(file)) {
        recordsAtLastLookup.put(file, records);
        var unused = lookups.put(file, lookUp(file, holder));
      }
    }
  }

  private CompletableFuture<Boolean> lookUp(String file, String holder) {
    return finder
        .findFirstProvider(file)
        .thenApply(
            providers -> {
              if (providers.contains(holder)) {
                found.answered(elapsedMillis());
              }
              return providers.contains(holder);
            })
        .exceptionally(failure -> false);
  }

  private double lastFoundMillis() {
    return found.count() == 0 ? (double) TIMEOUT.toMillis() : found.percentiles().get(100);
  }

  private double elapsedMillis() {
    return (System.nanoTime() - start) / 1e6;
  }
}
