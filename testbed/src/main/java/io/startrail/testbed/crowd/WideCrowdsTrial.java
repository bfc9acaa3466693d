package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.await;

import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.wide.RecordPlacement;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/**
 * Sets one arm up on a wide network with the content of all its crowds, and then runs each crowd in
 * turn.
 */
final class WideCrowdsTrial implements KuboTrial {
  private static final Duration QUIET = Duration.ofSeconds(1);
  private static final long IDLE_REQUESTS = 20;

  private final WideSwarm swarm;
  private final List<WideCrowds.Turn> turns;
  private final Queue<WideCrowd> crowds = new ArrayDeque<>();

  WideCrowdsTrial(WideSwarm swarm, List<WideCrowds.Turn> turns) {
    this.swarm = swarm;
    this.turns = turns;
  }

  @Override
  public void prepare() throws IOException, InterruptedException {
    if (crowds.isEmpty()) {
      warmUp();
    }
    crowds.element().gather();
  }

  @Override
  public Outcome run() throws IOException, InterruptedException {
    return crowds.remove().read();
  }

  @Override
  public void close() throws IOException {
    swarm.close();
  }

  private void warmUp() throws IOException, InterruptedException {
    swarm.startNetwork();
    Kubo origin = swarm.kubo("origin").dhtClient().start();
    List<String> roots = new ArrayList<>();
    List<String> files = new ArrayList<>();
    for (WideCrowds.Turn turn : turns) {
      Content content = turn.content(swarm.inputs().seed());
      Content.Published published =
          content.addTo(origin, swarm.inputs().directory().resolve(turn.name()).resolve("content"));
      roots.add(published.root());
      files.addAll(published.files());
      crowds.add(new WideCrowd(swarm, turn, content, published.root(), origin.machine()));
    }
    swarm.startHolders(origin);
    if (swarm.inputs().arm().holdsBeforehand()) {
      await("the content is held", swarm.hold(roots, origin));
      awaitAnnounced(swarm.holders().get(0), roots, files);
    }
    awaitAnnounced(new Holder.Mirror(origin), roots, files);
    Waiting.awaitQuiet(
        "every node has settled",
        QUIET,
        IDLE_REQUESTS,
        () -> swarm.servers().costOfAll().allRequests());
    origin.machine().limitUplink(Crowd.ORIGIN_BITS_PER_SECOND);
    swarm.startMeasuring();
  }

  /** Kubo's sweep puts some keys on the wrong servers, so only the roots must be well placed. */
  private void awaitAnnounced(Holder holder, List<String> roots, List<String> files)
      throws IOException, InterruptedException {
    List<String> missing = new ArrayList<>(files);
    await(
        "every file is announced",
        () -> {
          List<RecordPlacement> placements = swarm.servers().placements(holder.id(), missing);
          for (int i = placements.size() - 1; i >= 0; i--) {
            if (placements.get(i).records() > 0) {
              missing.remove(i);
            }
          }
          return missing.isEmpty();
        });
    for (String root : roots) {
      Waiting.Condition isPlaced =
          () ->
              swarm.servers().placements(holder.id(), List.of(root)).get(0).isOnMostOfTheClosest();
      if (holder instanceof Holder.Mirror daemon && !isPlaced.holds()) {
        daemon.kubo().provide(root);
      }
      await("a root is on most of its closest servers", isPlaced);
    }
  }
}
