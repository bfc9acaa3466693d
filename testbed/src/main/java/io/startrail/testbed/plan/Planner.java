package io.startrail.testbed.plan;

import static java.util.Collections.nCopies;

import io.startrail.testbed.plan.Plan.Action;
import io.startrail.testbed.plan.Plan.Content;
import io.startrail.testbed.plan.Plan.Part;
import io.startrail.testbed.plan.Plan.Peer;
import io.startrail.testbed.plan.Plan.Step;
import io.startrail.testbed.plan.Variant.Access;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Makes a trial's plan from its seed. No random draw depends on the arm or on the adoption, so all
 * arms get the same workload.
 */
final class Planner {
  private static final int REGIONS = 3;
  private static final int VISITOR_CONTACTS = 3;
  private static final int NODES_PER_BOOTSTRAP = 20;
  private static final int MAX_ITEMS = 100_000;
  private static final int MAX_STEPS = 1_000_000;

  private final Trial trial;
  private final Setup setup;
  private final Random random;
  private final boolean flashCrowd;
  private final List<Part> parts = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();

  Planner(Trial trial) {
    this.trial = trial;
    this.setup = trial.setup();
    // Random's first draws are alike for neighbouring seeds.
    this.random = new Random(new SplittableRandom(trial.seed()).nextLong());
    this.flashCrowd = trial.scenario() == Scenario.FLASH_CROWD;
  }

  Plan plan() {
    castParts();
    List<Peer> peers = peers();
    Content content = content();
    if (flashCrowd) {
      planCrowd();
    } else {
      planReaders(content.items());
    }
    steps.sort(Comparator.comparingLong(Step::millis));
    long warm = flashCrowd ? 0 : setup.get(Parameter.DURATION) / 2;
    Plan plan = new Plan(peers, content, List.copyOf(steps), warm);
    if (plan.requests() == 0) {
      throw new IllegalArgumentException("nobody makes a request: raise --duration or --uptime");
    }
    return plan;
  }

  private void castParts() {
    if (flashCrowd) {
      Part visitor = trial.lightCrowd() ? Part.LIGHT_VISITOR : Part.FULL_VISITOR;
      parts.add(Part.ORIGIN);
      parts.addAll(nCopies(setup.count(Parameter.BYSTANDERS), Part.BYSTANDER));
      parts.addAll(nCopies(setup.count(Parameter.CROWD), visitor));
      return;
    }
    int nodes = setup.count(Parameter.NODES);
    boolean twoOrigins = Set.of(Scenario.STEADY, Scenario.ADOPTION).contains(trial.scenario());
    parts.addAll(nCopies(twoOrigins ? 2 : 1, Part.ORIGIN));
    parts.addAll(nCopies(Math.max(1, nodes / NODES_PER_BOOTSTRAP), Part.BOOTSTRAP));
    parts.addAll(nCopies(nodes - parts.size(), Part.READER));
  }

  private List<Peer> peers() {
    List<Integer> eligible = shuffled(part -> !flashCrowd || part == Part.BYSTANDER);
    Set<Integer> agents =
        Set.copyOf(eligible.subList(0, Math.round(eligible.size() * trial.adoption() / 100f)));
    int regions = trial.scenario() == Scenario.LOCALITY ? REGIONS : 1;
    List<Peer> peers = new ArrayList<>();
    for (int index = 0; index < parts.size(); index++) {
      Part part = parts.get(index);
      long seed = random.nextLong();
      boolean agent = agents.contains(index);
      peers.add(new Peer(part, seed, index % regions, uplink(part), agent, contacts(index)));
    }
    return peers;
  }

  private long uplink(Part part) {
    return setup.get(
        switch (part) {
          case ORIGIN -> Parameter.ORIGIN_UPLINK;
          case BYSTANDER -> Parameter.BYSTANDER_UPLINK;
          default -> Parameter.UPLINK;
        });
  }

  /** A member dials half of its neighbours, and is dialled by as many on average. */
  private List<Integer> contacts(int index) {
    boolean visits = parts.get(index).visits();
    return shuffled(part -> visits ? part == Part.BYSTANDER : !part.visits()).stream()
        .filter(other -> other != index)
        .limit(visits ? VISITOR_CONTACTS : setup.count(Parameter.NEIGHBOURS) / 2)
        .toList();
  }

  private Content content() {
    boolean files = trial.access() == Access.FILES;
    int blockBytes = setup.count(Parameter.BLOCK_SIZE);
    int itemBytes = files ? setup.count(Parameter.FILE_SIZE) : blockBytes;
    long items = flashCrowd ? 1 : setup.get(Parameter.DATA_SET) / itemBytes;
    if (items < 1 || items > MAX_ITEMS) {
      throw new IllegalArgumentException(
          "--data-set must hold from 1 to %d %s, and holds %d"
              .formatted(MAX_ITEMS, files ? "files" : "blocks", items));
    }
    return new Content(random.nextLong(), (int) items, itemBytes, blockBytes, files);
  }

  private void planCrowd() {
    for (int peer : shuffled(Part::visits)) {
      add(random.nextLong(setup.get(Parameter.ARRIVAL)), peer, Action.REQUEST, 0);
    }
  }

  private void planReaders(int items) {
    RankDistribution popularity =
        trial.access() == Access.UNIFORM
            ? RankDistribution.uniform(items)
            : RankDistribution.pareto(items);
    long duration = setup.get(Parameter.DURATION);
    for (int peer : shuffled(part -> part == Part.READER)) {
      if (trial.scenario() == Scenario.CHURN) {
        planLives(peer, duration, popularity);
      } else {
        planRequests(peer, 0, duration, popularity);
      }
    }
    if (trial.scenario() == Scenario.CHURN) {
      add(duration / 2, parts.indexOf(Part.ORIGIN), Action.CRASH, 0);
    }
  }

  /** No request is planned that its own node's crash could cut short: it would have no result. */
  private void planLives(int peer, long duration, RankDistribution popularity) {
    long up = 0;
    while (up < duration) {
      long crash = up + exponential(Parameter.UPTIME);
      if (crash >= duration) {
        planRequests(peer, up, duration, popularity);
        return;
      }
      planRequests(peer, up, crash - setup.get(Parameter.TIMEOUT), popularity);
      add(crash, peer, Action.CRASH, 0);
      up = crash + exponential(Parameter.DOWNTIME);
      if (up < duration) {
        add(up, peer, Action.RESTART, 0);
      }
    }
  }

  private void planRequests(int peer, long from, long until, RankDistribution popularity) {
    long interval = setup.get(Parameter.INTERVAL);
    for (long at = from + random.nextLong(interval); at < until; at += interval) {
      add(at, peer, Action.REQUEST, popularity.pick(random));
    }
  }

  private long exponential(Parameter mean) {
    return 1 + Math.round(-Math.log(1 - random.nextDouble()) * setup.get(mean));
  }

  private void add(long millis, int peer, Action action, int item) {
    if (steps.size() == MAX_STEPS) {
      throw new IllegalArgumentException(
          "more than " + MAX_STEPS + " requests: lower --duration or --nodes, or raise --interval");
    }
    steps.add(new Step(millis, peer, action, item));
  }

  private List<Integer> shuffled(Predicate<Part> wanted) {
    List<Integer> indexes = new ArrayList<>();
    IntStream.range(0, parts.size()).filter(i -> wanted.test(parts.get(i))).forEach(indexes::add);
    Collections.shuffle(indexes, random);
    return indexes;
  }
}
