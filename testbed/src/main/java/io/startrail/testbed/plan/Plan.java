package io.startrail.testbed.plan;

import java.util.List;

/**
 * Everything that happens to a swarm from outside. Arms differ only in which peers run the agent,
 * and how it is set. Times are milliseconds of scenario time, and peers are named by index.
 *
 * @param steps in the order of their times
 * @param warmMillis from when on the swarm counts as warm
 */
public record Plan(List<Peer> peers, Content content, List<Step> steps, long warmMillis) {
  /** What a peer is there for. */
  public enum Part {
    ORIGIN,
    BOOTSTRAP,
    BYSTANDER,
    READER,
    FULL_VISITOR,
    LIGHT_VISITOR;

    /** A visitor stays outside the swarm until its one request. */
    public boolean visits() {
      return this == FULL_VISITOR || this == LIGHT_VISITOR;
    }
  }

  /** The peer dials {@code contacts} when it joins; others dial it. */
  public record Peer(
      Part part, long seed, int region, long uplink, boolean agent, List<Integer> contacts) {}

  /** Items are single blocks, or files cut into blocks. Every origin holds them all. */
  public record Content(long seed, int items, int itemBytes, int blockBytes, boolean files) {
    public long bytes() {
      return (long) items * itemBytes;
    }
  }

  /** What a step does to its peer. */
  public enum Action {
    REQUEST,
    CRASH,
    RESTART
  }

  /** Only a request has an item. */
  public record Step(long millis, int peer, Action action, int item) {}

  public long requests() {
    return steps.stream().filter(step -> step.action() == Action.REQUEST).count();
  }
}
