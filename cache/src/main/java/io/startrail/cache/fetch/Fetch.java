package io.startrail.cache.fetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state of one block's fetch. {@link Search} and {@link Pilot} move it on. */
final class Fetch {
  static final long NEVER = -1;

  enum Phase {
    ASKING_HOST,
    SEARCHING,
    STORING
  }

  enum Reply {
    NONE,
    HAVE,
    DONT_HAVE,
    /** It said HAVE, then stalled or sent something else. */
    FAILED
  }

  enum Walk {
    NOT_STARTED,
    RUNNING,
    DONE
  }

  /** One peer that was asked for the block. */
  static final class Lead {
    final Source source;
    final long firstAskedAt;
    Cid cid;
    long askedAt;
    Reply reply = Reply.NONE;
    long repliedAt;

    int markSent;

    /** It was sent a want-block for a copy that it promised, and has had no cancel. */
    boolean wasFollowed;

    Lead(Source source, Cid cid, long now) {
      this.source = source;
      this.cid = cid;
      this.firstAskedAt = now;
      this.askedAt = now;
    }
  }

  final Multihash key;
  final long position;
  final long startedAt;
  final Set<PeerId> requesters;
  final Map<PeerId, Lead> leads = new LinkedHashMap<>();
  Order order;
  Phase phase = Phase.ASKING_HOST;
  long deadline;
  long lastAskedAt;
  long lastRoundAt = NEVER;
  long chooseAt = NEVER;

  Walk walk = Walk.NOT_STARTED;
  Runnable stopWalking = () -> {};
  final Set<PeerId> providers = new HashSet<>();
  int dialing;

  @Nullable Lead download;
  long downloadAskedAt;
  long nextRepeatAt;
  boolean hasDownloaded;

  /** The download is from a rival that has yet to get the block itself. */
  boolean follows;

  long waitingForTurnSince = NEVER;
  boolean isPromised;
  long promisedAt = NEVER;

  /** The promise to pass on, and when it was last seen to hold. */
  int relay = Marks.INTEREST;

  long relayedAt;
  int mark = Marks.INTEREST;
  final Set<Source> claimers = new HashSet<>();

  /** The demand that the nearby copies were found to cover. */
  int coveredDemand;

  /** A small block came in place of a HAVE, and waits for the same decision as a download. */
  byte @Nullable [] inHand;

  Fetch(Order order, List<PeerId> requesters, long now, long timeout) {
    this.order = order;
    this.key = order.key();
    this.position = Source.positionOf(key);
    this.requesters = new LinkedHashSet<>(requesters);
    this.startedAt = now;
    this.deadline = now + timeout;
  }

  List<Lead> holders() {
    return leads.values().stream().filter(lead -> lead.reply == Reply.HAVE).toList();
  }

  boolean isPromising() {
    return !order.hints().isEmpty() || promisedAt != NEVER || chooseAt != NEVER;
  }

  long nearbyRoundTrip() {
    long best = Long.MAX_VALUE;
    for (Lead lead : leads.values()) {
      best = Math.min(best, lead.source.roundTrip());
    }
    return Source.nearby(best);
  }

  boolean everyoneReplied() {
    return leads.values().stream().noneMatch(lead -> lead.reply == Reply.NONE);
  }

  /** A holder that neither caches nor asked for the block may be its publisher. */
  boolean mayBeOrigin(Lead lead) {
    return !lead.source.isCache && !requesters.contains(lead.source.peer);
  }
}
