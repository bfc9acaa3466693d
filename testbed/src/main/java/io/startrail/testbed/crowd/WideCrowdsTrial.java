package io.startrail.testbed.crowd;

import static io.startrail.testbed.crowd.Waiting.await;

import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.wide.Placement;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** Warms one arm up on a wide network, with the content of all its crowds, and lets them in. */
final class WideCrowdsTrial implements Trial {
  private static final Duration QUIET = Duration.ofSeconds(1);
  private static final long IDLE_REQUESTS = 20;

  private final Stage stage;
  private final List<WideCrowds.Turn> turns;
  private final Queue<WideCrowd> crowds = new ArrayDeque<>();

  WideCrowdsTrial(Stage stage, List<WideCrowds.Turn> turns) {
    this.stage = stage;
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
    stage.close();
  }

  private void warmUp() throws IOException, InterruptedException {
    stage.startNetwork();
    Kubo origin = stage.kubo("origin").dhtClient().start();
    List<String> roots = new ArrayList<>();
    List<String> files = new ArrayList<>();
    for (WideCrowds.Turn turn : turns) {
      Content content = turn.content(stage.seed());
      Content.Published published =
          content.addTo(origin, stage.directory().resolve(turn.name()).resolve("content"));
      roots.add(published.root());
      files.addAll(published.files());
      crowds.add(new WideCrowd(stage, turn, content, published.root(), origin.machine()));
    }
    stage.startHolders(origin);
    if (stage.arm().holdsBeforehand()) {
      await("the content is held", stage.hold(roots, origin));
      awaitAnnounced(stage.holders().get(0), roots, files);
    }
    awaitAnnounced(new KuboHolder(origin), roots, files);
    Waiting.awaitQuiet(
        "every node has settled",
        QUIET,
        IDLE_REQUESTS,
        () -> stage.servers().costOfAll().allRequests());
    origin.machine().limitUplink(Crowd.ORIGIN_BITS_PER_SECOND);
    stage.startMeasuring();
  }

  /** Kubo's sweep puts some keys on the wrong servers, so only the roots must be well placed. */
  private void awaitAnnounced(Holder holder, List<String> roots, List<String> files)
      throws IOException, InterruptedException {
    List<String> missing = new ArrayList<>(files);
    await(
        "every file is announced",
        () -> {
          List<Placement> placements = stage.servers().placements(holder.id(), missing);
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
              stage.servers().placements(holder.id(), List.of(root)).get(0).isOnMostOfTheClosest();
      if (holder instanceof KuboHolder daemon && !isPlaced.holds()) {
        daemon.kubo().provide(root);
      }
      await("a root is on most of its closest servers", isPlaced);
    }
  }
}
