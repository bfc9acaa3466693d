package io.startrail.cache.fetch;

import io.startrail.bitswap.Want;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.fetch.Fetch.Reply;
import io.startrail.cache.run.Budget;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.settings.Options;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The want-blocks under way. A block's size is unknown until it arrives, so bytes in flight are
 * bounded by their number: a slot is taken from the want-block until the write has ended.
 */
final class Downloads {
  /** Charged to the rate budget up front, and settled when the real size is known. */
  private static final int ADVANCE_BYTES = 256 << 10;

  private static final long REPEAT_INTERVAL = TimeUnit.SECONDS.toNanos(12);
  private static final long FRESH_HAVE = TimeUnit.SECONDS.toNanos(3);

  private final Context context;
  private final Courier courier;
  private final Expectations expectations;
  private final Budget budget = new Budget(TimeUnit.SECONDS.toNanos(1));
  private int slotsTaken;
  private int following;

  Downloads(Context context, Courier courier, Expectations expectations) {
    this.context = context;
    this.courier = courier;
    this.expectations = expectations;
  }

  boolean hasRoom() {
    return slotsTaken < context.get(Options.FETCH_CONCURRENCY)
        && budget.allows(context.get(Options.FETCH_RATE), context.now());
  }

  /** Neither one peer nor mere promises get all the slots, or they could stop every fetch. */
  boolean hasRoomAt(Source source, boolean follows) {
    int half = (context.get(Options.FETCH_CONCURRENCY) + 1) / 2;
    int share = source.isDistrusted() ? 1 : half;
    return source.downloads.size() < share && (!follows || following < half) && hasRoom();
  }

  /** Copies before the origin, and among equals the soonest to deliver. */
  @Nullable Lead best(Fetch fetch, List<Lead> holders) {
    Comparator<Lead> order =
        context.get(Options.RANK_SOURCES)
            ? Comparator.<Lead, Boolean>comparing(lead -> lead.source.isDistrusted())
                .thenComparing(fetch::mayBeOrigin)
                .thenComparingLong(lead -> lead.source.expectedWait())
            : Comparator.comparingLong(lead -> lead.repliedAt);
    return holders.stream().min(order).orElse(null);
  }

  void start(Fetch fetch, Lead lead, boolean follows) {
    fetch.download = lead;
    fetch.follows = follows;
    following += follows ? 1 : 0;
    lead.wasFollowed |= follows;
    fetch.downloadAskedAt = context.now();
    // A repeat makes a source that is merely slow send the block twice.
    boolean mayHaveLapsed = context.now() - lead.repliedAt > FRESH_HAVE;
    fetch.nextRepeatAt = context.now() + (mayHaveLapsed ? 0 : REPEAT_INTERVAL);
    fetch.hasDownloaded = true;
    lead.source.downloads.add(fetch);
    slotsTaken++;
    budget.spend(ADVANCE_BYTES);
    expectations.senders.add(lead.source.peer, context.now());
    // A leader that saw a claim would follow us back, and its host would only say DONT_HAVE.
    lead.markSent = follows ? Marks.INTEREST : Marks.CLAIM;
    courier.send(
        lead.source.peer, new Want(lead.cid, Want.Type.BLOCK, lead.markSent, !follows, false));
  }

  /** A leader's fetch has ended. It is now a holder like any other, unless it answers DONT_HAVE. */
  void catchUp(Fetch fetch, Lead leader) {
    stopFollowing(fetch);
    fetch.downloadAskedAt = context.now();
    if (leader.reply != Reply.HAVE) {
      leader.reply = Reply.HAVE;
      courier.send(leader.source.peer, Want.have(leader.cid, Marks.INTEREST));
    }
  }

  private void stopFollowing(Fetch fetch) {
    following -= fetch.follows ? 1 : 0;
    fetch.follows = false;
  }

  /** Helia silently drops a want-block that comes more than five seconds after its HAVE. */
  void repeat(Fetch fetch, Lead lead) {
    if (context.now() >= fetch.nextRepeatAt) {
      fetch.nextRepeatAt = context.now() + REPEAT_INTERVAL;
      expectations.senders.add(lead.source.peer, context.now());
      courier.send(lead.source.peer, Want.block(lead.cid, Marks.CLAIM));
    }
  }

  void end(Fetch fetch) {
    Lead lead = fetch.download;
    if (lead != null) {
      fetch.download = null;
      stopFollowing(fetch);
      lead.source.downloads.remove(fetch);
      slotsTaken--;
      budget.spend(-ADVANCE_BYTES);
    }
  }

  void fail(Fetch fetch) {
    Lead lead = fetch.download;
    if (lead != null) {
      lead.reply = Reply.FAILED;
      lead.source.strike();
      end(fetch);
    }
  }

  void beginWrite(int bytes) {
    slotsTaken++;
    budget.spend(bytes);
  }

  void endWrite() {
    slotsTaken--;
  }
}
