package io.startrail.cache.site;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.site.Pins.Pin;
import io.startrail.cache.site.Pins.Role;
import io.startrail.cache.space.Held;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Links;
import io.startrail.dag.Node;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One pass over a version's DAG: it pins what is held, and fetches what its plan wants. */
final class Walk {
  private static final int STEPS_PER_TURN = 512;

  /** Few, so that readers' blocks do not wait behind a walk's. */
  private static final int MOST_READS = 8;

  /** A site may have this many times the blocks that the cache can pin. */
  private static final int KNOWN_PER_PINNED = 4;

  private static final int FEWEST_KNOWN = 65_536;

  private final Holding holding;
  private final Services services;
  private final Pins pins;
  private final Target target;
  private final Plan plan;
  private final int patience;
  private final KeySet seen;
  private final Frontier frontier;
  private final Tally tally = new Tally();
  private int reads;
  private int fetches;
  private long bytesOnTheWay;
  private int failuresInARow;
  private boolean stopped;

  /** After {@code patience} failures in a row, it stops asking and only counts what is missing. */
  Walk(Holding holding, Target target, Plan plan, int patience) {
    this.holding = holding;
    this.services = holding.services();
    this.pins = holding.pins();
    this.target = target;
    this.plan = plan;
    this.patience = patience;
    seen = new KeySet(services.seed());
    long mostBlocks = Math.max(FEWEST_KNOWN, KNOWN_PER_PINNED * services.space().watermarkBlocks());
    frontier =
        new Frontier(
            Step.rootOf(target), seen, mostBlocks, step -> !holding.denies().test(target, step));
  }

  Plan plan() {
    return plan;
  }

  KeySet seen() {
    return seen;
  }

  Tally tally() {
    return tally;
  }

  boolean isCutShort() {
    return frontier.isCutShort();
  }

  boolean isDone() {
    return frontier.isEmpty() && reads == 0 && fetches == 0;
  }

  void stop() {
    stopped = true;
    if (fetches > 0) {
      services.downloads().cancel(target.root());
    }
  }

  /** Takes a bounded number of steps, with at most {@code window} fetches open. */
  void advance(int window) {
    for (int i = 0; i < STEPS_PER_TURN; i++) {
      boolean waits =
          frontier.isCrowded()
              ? reads + fetches > window / 8
              : reads >= MOST_READS || fetches >= window;
      Step step = waits || services.store().isBusyReading() ? null : frontier.poll();
      if (step == null) {
        return;
      }
      visit(step);
    }
    // Nothing else may be about to wake the loop.
    services.loop().post(() -> {});
  }

  private void visit(Step step) {
    Multihash key = step.key();
    if (key.isIdentity()) {
      expand(step, Node.of(step.cid(), key.digest()), 0);
      return;
    }
    Held held = services.store().find(key);
    if (held == null) {
      fetchIfWanted(step);
    } else if (isKnownLeaf(step, held)) {
      keep(step, held, null);
    } else {
      reads++;
      services.store().read(key, bytes -> onRead(step, bytes));
    }
  }

  /** Spares a restart from reading all of a site's data. */
  private boolean isKnownLeaf(Step step, Held held) {
    Pin pin = pins.get(step.key());
    return Links.areImpossibleIn(step.cid())
        || (step.kind() == Step.Kind.DATA && held.size() == step.claimedSize())
        || (step.kind() == Step.Kind.DATA_OR_DIRECTORY && pin != null && pin.leaf());
  }

  private void onRead(Step step, byte @Nullable [] bytes) {
    reads--;
    if (stopped) {
      return;
    }
    Held held = services.store().find(step.key());
    if (bytes == null || held == null) {
      fetchIfWanted(step);
    } else {
      keep(step, held, Node.of(step.cid(), bytes));
    }
  }

  private void fetchIfWanted(Step step) {
    Multihash root = target.root().multihash();
    Role role = plan.reasonToFetch(step, root, holding.group().assignment());
    long cost = services.space().diskBytes(role == Role.STRUCTURE ? 1 : likelySize(step));
    if (role == null || !reserve(role, cost)) {
      countUnheld(step);
    } else if (failuresInARow >= patience) {
      tally.missing++;
      countUnheld(step);
    } else {
      fetches++;
      bytesOnTheWay += cost;
      obtain(step, role, bytes -> onFetched(step, cost, bytes));
    }
  }

  private void obtain(Step step, Role role, Consumer<byte @Nullable []> done) {
    Cid root = target.root();
    byte[] implied = ImpliedBlocks.bytesOf(step.key());
    if (implied != null) {
      // Kubo does not send an empty file's block, and yet asks for it.
      services
          .store()
          .put(
              step.placementBelow(root),
              implied,
              false,
              "an empty file of a site",
              outcome -> done.accept(implied));
      return;
    }
    List<PeerId> first = holding.sourcesOf(step.key(), root.multihash(), role == Role.STRUCTURE);
    int claimed = (int) Math.min(step.claimedSize(), Block.MAX_BYTES);
    services
        .downloads()
        .fetch(
            new SiteDownloads.Request(root, step.cid(), step.parent(), step.path(), first, claimed),
            done);
  }

  private static int likelySize(Step step) {
    return (int) Math.max(1, Math.min(step.claimedSize(), Block.MAX_BYTES));
  }

  /** Once a block has had no room, smaller ones are not tried: each would only fill a crack. */
  private boolean reserve(Role role, long cost) {
    boolean triedBefore =
        tally.noRoomForStructure || (role != Role.STRUCTURE && tally.noRoomForData);
    // A spare block that displaced another would take the walk through the whole site.
    boolean fits =
        !triedBefore
            && (role == Role.SPARE
                ? pins.hasFreeRoom(bytesOnTheWay + cost)
                : pins.makeRoom(role, cost + (role == Role.STRUCTURE ? 0 : bytesOnTheWay)));
    if (!fits && !triedBefore) {
      noteNoRoom(role);
    }
    return fits;
  }

  private void noteNoRoom(Role role) {
    tally.noRoomForData = true;
    tally.noRoomForStructure |= role == Role.STRUCTURE;
  }

  private void onFetched(Step step, long cost, byte @Nullable [] bytes) {
    fetches--;
    bytesOnTheWay -= cost;
    if (stopped) {
      return;
    }
    Held held = services.store().find(step.key());
    if (bytes != null && held != null) {
      failuresInARow = 0;
      keep(step, held, Node.of(step.cid(), bytes));
      return;
    }
    failuresInARow++;
    tally.missing += bytes == null ? 1 : 0;
    tally.unstored += bytes == null ? 0 : 1;
    countUnheld(step);
  }

  private void keep(Step step, Held held, @Nullable Node node) {
    Pin earlier = pins.get(step.key());
    Pin pin = plan.pinFor(step, node, held.size(), earlier, holding.group().assignment());
    int before = pins.count();
    boolean pinned = pins.put(held, pin);
    boolean displaced = earlier == null && pins.count() <= before;
    if (earlier == null || earlier.role() != pin.role()) {
      services.store().link(step.placementBelow(target.root()));
    }
    if (pin.role() == Role.SPARE ? plan == Plan.ALONE && displaced : !pinned) {
      noteNoRoom(pin.role());
    }
    tally.freedRoom |= earlier != null && earlier.role() == Role.DATA && pin.role() == Role.SPARE;
    if (pinned && step.entry()) {
      services.announcer().include(held);
    } else {
      services.announcer().defer(held);
    }
    expand(step, node == null ? new Node.Leaf() : node, held.size());
  }

  private void expand(Step step, Node node, int size) {
    tally.bytes += size;
    tally.diskBytes += step.key().isIdentity() ? 0 : services.space().diskBytes(size);
    tally.blocks++;
    if (!tally.foundTop && (step.ahead().isEmpty() || step.cid().codec() == Cid.DAG_CBOR)) {
      tally.foundTop = true;
      tally.claimedBytes = size + node.links().stream().mapToLong(Step::claimOf).sum();
    }
    frontier.addLinks(step, node);
  }

  private void countUnheld(Step step) {
    int first = likelySize(step);
    tally.bytes += step.claimedSize();
    tally.diskBytes += services.space().diskBytes(first) + Math.max(0, step.claimedSize() - first);
    tally.blocks++;
  }
}
