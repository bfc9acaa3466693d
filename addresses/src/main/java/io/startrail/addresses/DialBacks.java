package io.startrail.addresses;

import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/**
 * Judges whether public peers can dial this node. Only a connection that comes in proves that they
 * can, so no peer can make the node believe it by saying so. While none comes, a few peers at a
 * time are asked over {@link AutoNat} to dial back, with a growing pause between the rounds. If
 * enough of them report a failure, the node is undiallable until a connection does come in.
 *
 * <p>Times are in nanoseconds. Thread-safe.
 */
public final class DialBacks {
  public enum Verdict {
    UNKNOWN,
    DIALLABLE,
    UNDIALLABLE
  }

  /** How long to wait for a reply. Kubo reports a failed dial only after 15 s. */
  public static final Duration TIMEOUT = Duration.ofSeconds(30);

  private static final int PEERS_PER_ROUND = 3;

  /** One peer alone could be lying, or be behind a firewall of its own. */
  private static final int FAILURES_NEEDED = 2;

  private static final long PAUSE_AFTER_PROOF = Duration.ofMinutes(2).toNanos();
  private static final long PROOF_LIFETIME = Duration.ofMinutes(30).toNanos();
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  private final Backoff pauses = new Backoff(FIRST_PAUSE, LONGEST_PAUSE);
  private Verdict verdict = Verdict.UNKNOWN;
  private List<CompletableFuture<byte[]>> round = List.of();
  private long nextRound;
  private long provenAt;

  public DialBacks(long now) {
    nextRound = now;
  }

  public synchronized Verdict verdict() {
    return verdict;
  }

  /** A connection has come in from a public address, and not through a relay. */
  public synchronized void onDialledIn(long now) {
    verdict = Verdict.DIALLABLE;
    provenAt = now;
    round = List.of();
    pauses.reset();
    nextRound = now + PAUSE_AFTER_PROOF;
  }

  /** A new address may work where the old one did not, or the reverse. */
  public synchronized void onAddressesChanged(long now) {
    pauses.reset();
    nextRound = now;
  }

  /**
   * To be called about once a second.
   *
   * @param ask sends an {@link AutoNat} request to at most so many public peers, chosen at random,
   *     and gives their replies, each of which ends within {@link #TIMEOUT}
   */
  public synchronized void tick(long now, IntFunction<List<CompletableFuture<byte[]>>> ask) {
    if (verdict == Verdict.DIALLABLE && now - provenAt > PROOF_LIFETIME) {
      verdict = Verdict.UNKNOWN;
    }
    if (round.isEmpty()) {
      if (now - nextRound >= 0) {
        round = ask.apply(PEERS_PER_ROUND);
      }
    } else if (round.stream().allMatch(CompletableFuture::isDone)) {
      if (round.stream().filter(DialBacks::failed).count()
          >= Math.min(FAILURES_NEEDED, round.size())) {
        verdict = Verdict.UNDIALLABLE;
      }
      round = List.of();
      nextRound = now + pauses.fail();
    }
  }

  private static boolean failed(CompletableFuture<byte[]> reply) {
    return !reply.isCompletedExceptionally() && AutoNat.saysDialFailed(reply.join());
  }
}
