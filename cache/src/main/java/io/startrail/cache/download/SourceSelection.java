package io.startrail.cache.download;

import io.startrail.cache.admit.Order;
import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Searching;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.Marks;
import io.startrail.cache.wants.OpenWants;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the peer that is sent the want-block for each block of a download, and when. Only one
 * peer has it at a time, so a block is not sent twice. A peer that stalls is replaced.
 */
final class SourceSelection {
  /** The size that is assumed for a block, until the file has had a larger one. */
  private static final int USUAL_BLOCK_BYTES = 256 << 10;

  private static final int WANTS_THAT_KUBO_COUNTS = 16;

  private record Choice(WantedBlock block, Peer source, int rank) {}

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Peers peers;
  private final OpenWants wants;
  private final Expectations expectations;
  private final Slots slots;
  private final Session session;
  private int largestBlock = USUAL_BLOCK_BYTES;
  private boolean trustsClaims = true;

  SourceSelection(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      Peers peers,
      OpenWants wants,
      Expectations expectations,
      Slots slots,
      Session session) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.peers = peers;
    this.wants = wants;
    this.expectations = expectations;
    this.slots = slots;
    this.session = session;
  }

  void onBlock(Order order, int size) {
    largestBlock = Math.max(largestBlock, size);
    trustsClaims &= order.claimedBytes() == 0 || size <= order.claimedBytes();
  }

  /** Sends what is due for these blocks, in their order. Returns those with no usable holder. */
  List<WantedBlock> send(List<WantedBlock> blocks) {
    List<WantedBlock> missing = new ArrayList<>();
    List<Choice> choices = new ArrayList<>();
    for (WantedBlock block : blocks) {
      if (block.state() instanceof Requested request) {
        review(block, request, missing);
      }
      if (block.state() instanceof Searching searching) {
        choose(block, searching, choices, missing);
      }
    }
    choices.sort(Comparator.comparingInt(Choice::rank));
    choices.forEach(choice -> request(choice.block(), choice.source()));
    keepPlaceInQueue(blocks);
    return missing;
  }

  /** Takes a requested block away from its source if that has stalled, or a better one is known. */
  private void review(WantedBlock block, Requested request, List<WantedBlock> missing) {
    Peer source = request.source();
    Peer other = best(block.sent.holders().filter(holder -> !holder.equals(source)));
    boolean stalled = source.isStalled(request.at(), loop.now(), halfTheTimeout());
    // A block that nobody wants may be wrong bytes or just a late duplicate. So it counts
    // against its sender only if the requested block does not follow.
    boolean lied = stalled && source.hasSentStrayBlockSince(request.at());
    if (lied || (stalled && other != null)) {
      stats.add(Event.DROPPED_WRONG_BLOCK, lied ? 1 : 0);
      source.strike();
      session.onLack(source);
      block.sent.fail(source, lied ? "it sent wrong bytes" : null);
    } else if (!session.isSecondary(source) && isBetterLeft(block, request, other)) {
      block.sent.cancelIf(source::equals);
    } else if (stalled) {
      missing.add(block);
      if (loop.now() >= request.repeatAt()) {
        block.request(source, request.bytes(), !session.isSecondary(source));
      }
    }
    block.checkSource();
  }

  /**
   * Whether to cancel a request to the origin: it is slow and a reader or cache now has the block,
   * or a cache that is closer to the block's key claimed it at the same moment.
   */
  private boolean isBetterLeft(WantedBlock block, Requested request, @Nullable Peer other) {
    if (other != null && session.isSecondary(other)) {
      return loop.now() - request.at() > Timings.SLOW_ORIGIN + 2 * other.expectedWait();
    }
    long self = peers.ownPosition();
    return block.age() < halfTheTimeout()
        && claimers(block)
            .anyMatch(cache -> Turns.isCloser(cache.position(), self, block.position));
  }

  /**
   * Adds the block to the choices if it can be requested now, or to the missing if nobody has it.
   */
  private void choose(
      WantedBlock block, Searching searching, List<Choice> choices, List<WantedBlock> missing) {
    Stream<Peer> presumed =
        Stream.ofNullable(session.presumedHolder())
            .filter(peer -> block.search.isOpenToSession() && !block.sent.isRuledOut(peer));
    Peer source = best(Stream.concat(block.sent.holders(), presumed));
    int rank =
        Turns.rank(peers.ownPosition(), otherCaches().mapToLong(Peer::position), block.position);
    long due = searching.since() + (source == null ? 0 : Turns.delay(rank, peers.replyWait()));
    if (source != null && session.isSecondary(source)) {
      choices.add(new Choice(block, source, 0));
    } else if (claimers(block).findAny().isPresent() && block.age() < halfTheTimeout()) {
      block.searchFrom(loop.now() + Timings.CLAIM_GRACE);
    } else if (loop.now() < due) {
      loop.tickBy(due);
    } else if (source == null || (source.isDistrusted() && block.age() < Timings.SILENCE)) {
      missing.add(block);
    } else {
      choices.add(new Choice(block, source, rank));
    }
  }

  private void request(WantedBlock block, Peer source) {
    boolean fromOrigin = !session.isSecondary(source);
    int expectedBytes = expectedBytes(block.order());
    // A block that would only wait in a slow origin's queue is left to the other caches,
    // as one of them may be able to ask for it sooner.
    boolean leftToOthers =
        fromOrigin && otherCaches().findAny().isPresent() && source.requests() >= source.pipeline();
    if (!leftToOthers && slots.hasRoomAt(source, expectedBytes)) {
      claimers(block).filter(idle -> fromOrigin).toList().forEach(Peer::strike);
      expectations.expect(block.order().key(), source.id(), loop.now());
      block.request(source, expectedBytes, fromOrigin);
    }
  }

  /** The sizes in a site's links are believed until one of its blocks has proved larger. */
  private int expectedBytes(Order order) {
    return trustsClaims && order.claimedBytes() > 0
        ? Math.min(order.claimedBytes(), largestBlock)
        : largestBlock;
  }

  /**
   * Keeps a slow origin from starving this cache. A busy Kubo serves first the peer with the most
   * open wants, and the others once in ten seconds. Each of its readers has ten open, so the cache
   * sends it want-haves for its other missing blocks too.
   */
  private void keepPlaceInQueue(List<WantedBlock> blocks) {
    Peer origin = session.presumedHolder();
    if (origin != null && blocks.stream().anyMatch(block -> isSlow(block, origin))) {
      blocks.stream()
          .filter(block -> block.state() instanceof Searching && block.search.isOpenToSession())
          .limit(WANTS_THAT_KUBO_COUNTS)
          .forEach(block -> block.sent.wantHave(origin, block.order().cid(), Timings.SLOW_ORIGIN));
    }
  }

  private boolean isSlow(WantedBlock block, Peer origin) {
    return block.state() instanceof Requested request
        && request.source().equals(origin)
        && loop.now() - request.at() > Timings.SLOW_ORIGIN;
  }

  /**
   * Prefers readers and downloading caches, then other caches, then origins; and among equals the
   * peer that should deliver soonest. Distrusted peers come last.
   */
  private @Nullable Peer best(Stream<Peer> holders) {
    Comparator<Peer> rank =
        Comparator.comparing(Peer::isDistrusted)
            .thenComparingInt(peer -> session.isSecondary(peer) ? 0 : peer.isCache() ? 1 : 2)
            .thenComparingLong(Peer::expectedWait);
    return (settings.get(Options.RANK_SOURCES) ? holders.min(rank) : holders.findFirst())
        .orElse(null);
  }

  /** The other caches that say they are fetching this block from an origin. */
  private Stream<Peer> claimers(WantedBlock block) {
    return otherCaches()
        .filter(cache -> wants.markOf(cache.id(), block.order().key()) == Marks.CLAIM);
  }

  private Stream<Peer> otherCaches() {
    return session
        .all(Session.Role.OTHER_CACHE)
        .filter(cache -> settings.get(Options.TAKE_TURNS) && !cache.isDistrusted());
  }

  private long halfTheTimeout() {
    return settings.get(Options.FETCH_TIMEOUT).toNanos() / 2;
  }
}
