package io.startrail.testbed.swarm;

import io.startrail.bitswap.Cid;
import io.startrail.node.Node;
import io.startrail.testbed.plan.Plan;
import io.startrail.testbed.report.Latencies;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a plan's steps. None blocks the caller, so requests keep to their schedule however
 * slow the swarm is.
 */
final class StepRunner implements AutoCloseable {
  private static final CompletableFuture<Void> READY = CompletableFuture.allOf();

  private interface Change {
    void make() throws IOException, InterruptedException;
  }

  private final ModelSwarm swarm;
  private final List<List<Cid>> items;
  private final boolean files;
  private final Duration timeout;
  private final ScenarioClock clock;
  private final Latencies latencies;

  /** Crashes and restarts block, and a member's next step waits for them. */
  private final ExecutorService changeThreads = Executors.newFixedThreadPool(4);

  private final Map<SwarmMember, CompletableFuture<Void>> ready = new HashMap<>();
  private final AtomicReference<@Nullable Exception> firstFailure = new AtomicReference<>();

  StepRunner(
      ModelSwarm swarm,
      List<List<Cid>> items,
      boolean files,
      Duration timeout,
      ScenarioClock clock) {
    this.swarm = swarm;
    this.items = items;
    this.files = files;
    this.timeout = timeout;
    this.clock = clock;
    this.latencies = new Latencies((double) timeout.toMillis());
  }

  void start(Plan.Step step) {
    SwarmMember member = swarm.members().get(step.peer());
    switch (step.action()) {
      case REQUEST -> request(member, items.get(step.item()));
      case CRASH ->
          change(
              member,
              () -> {
                member.readAgent();
                member.crash();
              });
      case RESTART ->
          change(
              member,
              () -> {
                member.restart();
                var unused = swarm.dialContacts(member);
                unused = join(member.node(), swarm.entrance(member));
              });
    }
  }

  Latencies latencies() {
    return latencies;
  }

  /** Whether every request has its result and every change is made. Throws if one could not be. */
  boolean finished(long requests) throws IOException {
    boolean changed = ready.values().stream().allMatch(CompletableFuture::isDone);
    Exception failure = firstFailure.get();
    if (failure != null) {
      throw new IOException("a node could not be crashed or restarted (" + failure + ")", failure);
    }
    return changed && latencies.count() == requests;
  }

  @Override
  public void close() {
    changeThreads.shutdownNow();
  }

  private void request(SwarmMember member, List<Cid> blocks) {
    if (member.holds(blocks)) {
      latencies.alreadyHeld();
      return;
    }
    double start = clock.millis();
    CompletableFuture<Void> connected =
        member.peer().part().visits() ? arrive(member) : ready.getOrDefault(member, READY);
    var unused =
        connected
            .thenCompose(nothing -> read(member.node(), blocks.get(blocks.size() - 1)))
            .whenComplete(
                (content, failure) -> {
                  if (failure == null) {
                    latencies.answered(clock.millis() - start);
                  } else {
                    latencies.failed();
                  }
                });
  }

  private CompletableFuture<Void> arrive(SwarmMember visitor) {
    CompletableFuture<Void> connected = swarm.dialContacts(visitor);
    if (visitor.is(Plan.Part.FULL_VISITOR)) {
      var unused = connected.thenCompose(nothing -> visitor.node().refreshRouting());
    }
    return connected;
  }

  private static CompletableFuture<Void> join(Node node, SwarmMember entrance) {
    return node.connect(entrance.address()).thenCompose(nothing -> node.refreshRouting());
  }

  private CompletableFuture<?> read(Node node, Cid root) {
    return files
        ? node.readFile(root, OutputStream.nullOutputStream(), timeout)
        : node.get(root, timeout);
  }

  private void change(SwarmMember member, Change change) {
    Runnable guarded =
        () -> {
          try {
            change.make();
          } catch (IOException | InterruptedException | RuntimeException e) {
            firstFailure.compareAndSet(null, e);
          }
        };
    ready.put(member, ready.getOrDefault(member, READY).thenRunAsync(guarded, changeThreads));
  }
}
