package io.startrail.cache.fetch;

import io.startrail.bitswap.Want;

/**
 * How caches know each other's wants, with nothing new on the wire: by priorities that no ordinary
 * client uses. To a plain peer they only say "serve me last". Anybody can send them, so they may
 * delay a fetch, or pass for one copy as a false HAVE does, and no more.
 */
public final class Marks {
  /** "I am looking for this block." */
  public static final int INTEREST = -21_332;

  /** "I am downloading this block now." */
  public static final int CLAIM = -21_331;

  /** "A neighbour is downloading this block, and I will have it from there." One less a hop. */
  public static final int RELAY = -21_333;

  /** No open want of a cache. */
  static final int NONE = 0;

  /** A relay counts its hops, so one that has lost its claim cannot circle for ever. */
  private static final int MOST_HOPS = 3;

  private Marks() {}

  public static boolean isFromCache(Want want) {
    return want.priority() > RELAY - MOST_HOPS && want.priority() <= CLAIM;
  }

  /** Whether it is a claim or a relay. Of two such marks, the higher is the nearer to a claim. */
  static boolean promises(int mark) {
    return mark != NONE && mark != INTEREST;
  }

  /** How a cache passes a neighbour's promise on. */
  static int relayOf(int promise) {
    int relay = Math.min(promise - 1, RELAY);
    return relay > RELAY - MOST_HOPS ? relay : INTEREST;
  }
}
