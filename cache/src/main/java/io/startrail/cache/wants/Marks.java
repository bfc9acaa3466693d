package io.startrail.cache.wants;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import java.nio.charset.StandardCharsets;

/**
 * Want priorities by which caches recognise each other, with no change to Bitswap. No ordinary
 * client uses them, and a plain peer only takes them to mean "serve me last". Anybody can forge
 * them, so the cache lets a mark do no more harm than delay a fetch.
 */
public final class Marks {
  /** "I am downloading this block from an origin now." */
  public static final int CLAIM = -21_331;

  /** "I am looking for this block." */
  public static final int INTEREST = -21_332;

  /** Release 0.1.0 also sends the priorities down to this one, which are read as interest. */
  private static final int LOWEST = -21_335;

  private static final int SHA2_256 = 0x12;

  /**
   * No block has this CID. Any peer answers a want for it with DONT_HAVE, which times a round trip.
   */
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
