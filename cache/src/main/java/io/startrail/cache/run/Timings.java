package io.startrail.cache.run;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

/** Every fixed time in deciding and fetching, in the ticker's nanoseconds. */
public final class Timings {
  /** A time that has not come. */
  public static final long NEVER = Long.MAX_VALUE;

  /** How often running downloads look at the clock. */
  public static final long DOWNLOAD_TICK = MILLISECONDS.toNanos(100);

  /** Nabu never cancels, so a want lapses. Kubo repeats its open wants well within this. */
  public static final long WANT_LIFETIME = MINUTES.toNanos(5);

  /** Not every client repeats its wants, so a refused block is considered again this often. */
  public static final long RECONSIDER = SECONDS.toNanos(2);

  /** An agent's host that has waited this long is stuck, and this cache may be its only way. */
  public static final long AGENT_PATIENCE = SECONDS.toNanos(30);

  /** A popular block's links are read again after this, as blocks below it may have gone. */
  public static final long REWALK = MINUTES.toNanos(1);

  /** Many CIDs have no provider, so the back-off after a failed fetch starts here and doubles. */
  public static final long FIRST_BACKOFF = SECONDS.toNanos(5);

  public static final long LONGEST_BACKOFF = HOURS.toNanos(1);

  /** While a reader waits, a source that has returned is found within this. */
  public static final long READERS_BACKOFF = SECONDS.toNanos(15);

  /** The host's answer stands this long, as asking may cost it a disk read. */
  public static final long HOST_ANSWER_LIFETIME = SECONDS.toNanos(30);

  /** The host's store may be remote, and a dial may meet silence. */
  public static final long HOST_CALL = SECONDS.toNanos(10);

  /** A DHT walk can take tens of seconds. */
  public static final long WALK = SECONDS.toNanos(30);

  /** A download whose blocks stay missing looks its root up this often. */
  public static final long WALK_AGAIN = SECONDS.toNanos(10);

  /** Providers that cannot be dialled fail slowly, so the next ones are tried after this. */
  public static final long NEXT_DIALS = SECONDS.toNanos(1);

  /** A provider's gateway is used once its Bitswap has had this long. */
  public static final long BITSWAP_HEAD_START = SECONDS.toNanos(1);

  /** The most for one request to a gateway. The client ends a silent or slow one much sooner. */
  public static final long GATEWAY_REQUEST = MINUTES.toNanos(10);

  /** A block that a CAR has brought waits this long in memory for its order. */
  public static final long READ_AHEAD = SECONDS.toNanos(30);

  /** A CAR is given up when blocks that are not wanted yet have held the wanted ones up so long. */
  public static final long CAR_JAM = MILLISECONDS.toNanos(500);

  /** After a CAR has failed or was not worth it, blocks are asked for singly for this long. */
  public static final long NO_CARS = MINUTES.toNanos(1);

  /** Added to a round trip, for the time that a peer takes to answer. */
  public static final long REPLY_SLACK = MILLISECONDS.toNanos(20);

  /** The wait for peers to answer a want, at least and at most. */
  public static final long LEAST_REPLY_WAIT = MILLISECONDS.toNanos(60);

  public static final long MOST_REPLY_WAIT = SECONDS.toNanos(1);

  /** How often a missing block is asked of peers that have connected since. */
  public static final long BROADCAST_AGAIN = SECONDS.toNanos(2);

  /** Nabu remembers no wants, so it must be asked again. */
  public static final long REPEAT_WANT_HAVE = SECONDS.toNanos(8);

  /** Seldom, as a repeat makes a source that is merely slow send the block twice. */
  public static final long REPEAT_WANT_BLOCK = SECONDS.toNanos(12);

  /** Silence for this long means no: from a source, and from the last peers of a search. */
  public static final long SILENCE = SECONDS.toNanos(3);

  /** A block that an origin has not sent by now is taken from a cache or reader that has it. */
  public static final long SLOW_ORIGIN = MILLISECONDS.toNanos(250);

  /** A cache withdraws its claim a moment before it says HAVE. */
  public static final long CLAIM_GRACE = MILLISECONDS.toNanos(250);

  /** Replies that are still on their way when a block has come are not for the host. */
  public static final long LATE_REPLIES = SECONDS.toNanos(10);

  private Timings() {}
}
