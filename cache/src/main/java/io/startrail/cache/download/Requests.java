package io.startrail.cache.download;

import io.startrail.cache.download.BlockState.Following;
import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Searching;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.Marks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses who gets the want-block for each block of a download, and when. */
final class Requests {
  /** What a block is taken to weigh until the file has shown a larger one. */
  private static final int USUAL_BLOCK_BYTES = 256 << 10;

  private static final int COUNTED_WANTS = 16;

  private record Choice(WantedBlock block, Peer source, int rank) {}

  private final Resources resources;
  private final Context context;
  private final Session session;
  private final Search search;
  private final Slots slots;
  private final long position;
  private int expectedBytes = USUAL_BLOCK_BYTES;
  private long nextWantHaves;

  Requests(Resources resources, Session session, Search search, Slots slots) {
    this.resources = resources;
    this.context = resources.context();
    this.session = session;
    this.search = search;
    this.slots = slots;
    this.position = Turns.positionOf(context.host.self().multihash());
  }

  void onBlock(int size) {
    expectedBytes = Math.max(expectedBytes, size);
  }

  /** Sends what is due for these blocks, in their order. Returns those with no usable holder. */
  List<WantedBlock> send(List<WantedBlock> blocks) {
    List<WantedBlock> missing = new ArrayList<>();
    List<Choice> choices = new ArrayList<>();
    for (WantedBlock block : blocks) {
      if (block.state() instanceof Requested request) {
        review(block, request, missing);
      }
      if (!(block.state() instanceof Requested)) {
        choose(block, choices, missing);
      }
    }
    choices.sort(Comparator.comparingInt(Choice::rank));
    choices.forEach(this::request);
    keepPlaceInQueue(blocks);
    return missing;
  }

  /**
   * A busy Kubo serves first the peer with the most open wants, up to 16, and the others once in
   * ten seconds. Its readers have ten each. So a slow origin is told of all that is missing here.
   */
  private void keepPlaceInQueue(List<WantedBlock> blocks) {
    Peer origin = session.presumedHolder();
    if (origin == null
        || context.now() < nextWantHaves
        || blocks.stream().noneMatch(block -> isSlowAt(origin, block))) {
      return;
    }
    nextWantHaves = context.now() + Timings.SLOW_ORIGIN;
    blocks.stream()
        .filter(block -> block.source() == null && search.isOpenToSession(block))
        .limit(COUNTED_WANTS)
        .forEach(block -> block.asks.wantHaveAgain(origin, block.order().cid()));
  }

  private boolean isSlowAt(Peer origin, WantedBlock block) {
    return block.state() instanceof Requested request
        && request.source().equals(origin)
        && context.now() - request.at() > Timings.SLOW_ORIGIN;
  }

  private void review(WantedBlock block, Requested request, List<WantedBlock> missing) {
    Peer source = request.source();
    Peer other = best(block.asks.holders().stream().filter(holder -> !holder.equals(source)));
    boolean stalled = source.isStalled(request.at(), context.now(), halfTheTimeout());
    // A late duplicate looks like wrong bytes, so those count only if the right ones never come.
    boolean lied = stalled && source.hasSentStrayBlockSince(request.at());
    if (lied || (stalled && other != null)) {
      context.stats.add(Event.DROPPED_WRONG_BLOCK, lied ? 1 : 0);
      source.strike();
      block.asks.fail(source);
      block.searchFrom(context.now());
    } else if ((other != null && isWorthLeaving(request, other)) || isOutclaimed(block, request)) {
      block.asks.cancelIf(source::equals);
      block.searchFrom(context.now());
    } else if (stalled) {
      missing.add(block);
      if (context.now() >= request.repeatAt()) {
        block.repeat(request);
      }
    }
  }

  private boolean isWorthLeaving(Requested request, Peer other) {
    return isCopy(other)
        && !isCopy(request.source())
        && context.now() - request.at() > Timings.SLOW_ORIGIN + 2 * other.expectedWait();
  }

  /** Two caches took the block at the same moment, and the other is closer to it. */
  private boolean isOutclaimed(WantedBlock block, Requested request) {
    return !isCopy(request.source())
        && block.followedSince() == Timings.NEVER
        && claimers(block).stream()
            .anyMatch(other -> Turns.isCloser(other.position(), position, block.position));
  }

  private void choose(WantedBlock block, List<Choice> choices, List<WantedBlock> missing) {
    Peer presumed = search.isOpenToSession(block) ? session.presumedHolder() : null;
    Stream<Peer> unasked = Stream.ofNullable(presumed).filter(peer -> !block.asks.isRuledOut(peer));
    Peer source = best(Stream.concat(block.asks.holders().stream(), unasked));
    if (source != null && isCopy(source)) {
      choices.add(new Choice(block, source, 0));
      return;
    }
    weighClaims(block);
    if (!(block.state() instanceof Searching searching)) {
      return;
    }
    int rank = Turns.rank(position, fellows().mapToLong(Peer::position), block.position);
    long due = searching.since() + (source == null ? 0 : holdBack(rank));
    if (context.now() < due) {
      context.loop.tickBy(due);
    } else if (source == null) {
      missing.add(block);
    } else {
      choices.add(new Choice(block, source, rank));
    }
  }

  /** A claim is followed for half of the timeout, and one that is withdrawn for a moment longer. */
  private void weighClaims(WantedBlock block) {
    List<Peer> claimers = claimers(block);
    if (!claimers.isEmpty() && context.now() - block.followedSince() < halfTheTimeout()) {
      block.follow();
    } else if (block.state() instanceof Following) {
      claimers.forEach(Peer::strike);
      block.searchFrom(context.now() + Timings.CLAIM_GRACE);
    }
  }

  private List<Peer> claimers(WantedBlock block) {
    return resources.wants().ofCaches(block.order().key()).stream()
        .filter(open -> open.want().priority() == Marks.CLAIM)
        .map(open -> resources.peers().of(open.peer()))
        .filter(claimer -> !claimer.isDistrusted() && context.get(Options.TAKE_TURNS))
        .toList();
  }

  /** Time for fellows and readers to say HAVE, and for closer fellows to claim the block. */
  private long holdBack(int rank) {
    long trip = fellows().mapToLong(Peer::roundTrip).max().orElse(0) + Timings.REPLY_SLACK;
    long listening = session.hasCopiesThatServe() ? trip : 0;
    return listening + Turns.delay(rank, Math.min(trip, Timings.MOST_REPLY_WAIT));
  }

  private void request(Choice choice) {
    Peer source = choice.source();
    boolean fromOrigin = !isCopy(source);
    // A block that only queues at a slow origin is better left to a fellow that is free sooner.
    boolean leftToFellows =
        fromOrigin && fellows().findAny().isPresent() && source.requests() >= source.pipeline();
    if (!leftToFellows && slots.hasRoomAt(source, expectedBytes)) {
      resources.expectations().expect(choice.block().order().key(), source.id(), context.now());
      choice.block().request(source, expectedBytes, fromOrigin);
    }
  }

  /** Copies before caches that have finished, those before origins, and then the soonest. */
  private @Nullable Peer best(Stream<Peer> holders) {
    if (!context.get(Options.RANK_SOURCES)) {
      return holders.findFirst().orElse(null);
    }
    return holders
        .min(
            Comparator.comparing(Peer::isDistrusted)
                .thenComparing(peer -> !session.isCopy(peer))
                .thenComparing(peer -> !session.isCopy(peer) && !peer.isCache())
                .thenComparingLong(Peer::expectedWait))
        .orElse(null);
  }

  private long halfTheTimeout() {
    return context.get(Options.FETCH_TIMEOUT).toNanos() / 2;
  }

  private boolean isCopy(Peer peer) {
    return session.isCopy(peer) && !peer.isDistrusted();
  }

  private Stream<Peer> fellows() {
    return context.get(Options.TAKE_TURNS)
        ? session.fellows().stream().filter(fellow -> !fellow.isDistrusted())
        : Stream.empty();
  }
}
