package io.startrail.testbed.swarm;

import io.startrail.bitswap.Cid;
import io.startrail.node.Node;
import io.startrail.testbed.plan.Plan;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * Brings a started swarm to where a scenario begins: routing tables filled, the content published,
 * and only the planned connections open. It runs on unshaped links and is not measured.
 */
final class Preparation {
  private static final int AT_ONCE = 4;
  private static final int ATTEMPTS = 5;
  private static final int PATIENCE_SECONDS = 60;

  private final ModelSwarm swarm;
  private final List<SwarmMember> residents;

  Preparation(ModelSwarm swarm) {
    this.swarm = swarm;
    this.residents = swarm.members().stream().filter(m -> !m.peer().part().visits()).toList();
  }

  /** Returns each item's blocks, its root last. */
  List<List<Cid>> prepare(Plan.Content content) throws IOException, InterruptedException {
    connectContacts();
    each("join", residents, member -> member.node().connect(swarm.entrance(member).address()));
    each("fill a routing table", residents, member -> member.node().refreshRouting());
    List<List<Cid>> items = List.of();
    for (SwarmMember origin : swarm.members(Plan.Part.ORIGIN)) {
      items = add(content, origin.node());
      List<Cid> blocks = items.stream().flatMap(List::stream).toList();
      each("publish", blocks, cid -> origin.node().provide(cid.multihash()));
    }
    disconnectAll();
    connectContacts();
    return items;
  }

  private static List<List<Cid>> add(Plan.Content content, Node origin) throws IOException {
    SplittableRandom random = new SplittableRandom(content.seed());
    List<List<Cid>> items = new ArrayList<>();
    while (items.size() < content.items()) {
      byte[] bytes = new byte[content.itemBytes()];
      random.nextBytes(bytes);
      items.add(
          content.files()
              ? origin.addFile(new ByteArrayInputStream(bytes), content.blockBytes()).blocks()
              : List.of(origin.put(bytes)));
    }
    return items;
  }

  private void connectContacts() throws IOException, InterruptedException {
    for (SwarmMember member : residents) {
      each("connect", swarm.contacts(member), other -> member.node().connect(other.address()));
    }
  }

  private void disconnectAll() throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (residents.stream().anyMatch(member -> !member.node().peers().isEmpty())) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("the nodes would not disconnect");
      }
      residents.forEach(member -> member.node().peers().forEach(member.node()::disconnect));
      Thread.sleep(50);
    }
  }

  /** Tries again, because the nodes' sped-up timeouts are short for a JVM that is still cold. */
  private static <T> void each(String what, List<T> all, Function<T, CompletableFuture<Void>> task)
      throws IOException, InterruptedException {
    for (int from = 0; from < all.size(); from += AT_ONCE) {
      List<CompletableFuture<Void>> batch = new ArrayList<>();
      for (T subject : all.subList(from, Math.min(all.size(), from + AT_ONCE))) {
        CompletableFuture<Void> done = task.apply(subject);
        for (int attempt = 1; attempt < ATTEMPTS; attempt++) {
          done = done.exceptionallyCompose(failure -> task.apply(subject));
        }
        batch.add(done);
      }
      try {
        for (CompletableFuture<Void> done : batch) {
          done.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        }
      } catch (ExecutionException | TimeoutException e) {
        throw new IOException(
            "the set-up failed to %s; try a lower --time-scale (%s)".formatted(what, e), e);
      }
    }
  }
}
