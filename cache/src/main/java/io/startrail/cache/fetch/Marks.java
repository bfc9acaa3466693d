package io.startrail.cache.fetch;

import io.startrail.bitswap.Want;

/**
 * How caches know each other's wants, with nothing new on the wire: by three priorities that no
 * ordinary client uses. To a plain peer they only say "serve me last". Anybody can send them, so
 * they may delay a fetch but never prevent one.
 */
public final class Marks {
  /** "I am looking for this block." */
  public static final int INTEREST = -21_332;

  /** "I am downloading this block now." */
  public static final int CLAIM = -21_331;

  /** "A neighbour of mine is downloading this block, and I will have it from there." */
  public static final int RELAY = -21_333;

  private Marks() {}

  public static boolean isFromCache(Want want) {
    return want.priority() >= RELAY && want.priority() <= CLAIM;
  }
}
