package io.startrail.cache.wants;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import java.nio.charset.StandardCharsets;

/**
 * How caches know each other's wants, with nothing new on the wire: by priorities that no ordinary
 * client uses. To a plain peer they only say "serve me last". Anybody can send them, so they may
 * delay a fetch, or pass for one copy, and no more.
 */
public final class Marks {
  /** "I am downloading this block from an origin now." */
  public static final int CLAIM = -21_331;

  /** "I am looking for this block." */
  public static final int INTEREST = -21_332;

  /** Release 0.1.0 also sends the priorities down to this one, which are read as interest. */
  private static final int LOWEST = -21_335;

  private static final int SHA2_256 = 0x12;

  /** A want for a digest that no block has measures a round trip, whatever the peer runs. */
  public static final Cid PING =
      Cid.v1(
          Cid.RAW,
          Multihash.of(
              SHA2_256, "startrail measures a round trip.".getBytes(StandardCharsets.US_ASCII)));

  private Marks() {}

  public static boolean isFromCache(Want want) {
    return want.priority() >= LOWEST && want.priority() <= CLAIM;
  }
}
