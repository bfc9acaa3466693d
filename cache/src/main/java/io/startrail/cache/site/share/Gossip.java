package io.startrail.cache.site.share;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import io.startrail.names.ContentPath;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A message from one cache of a site to another. It travels as a Bitswap want, so that it needs no
 * protocol of its own: the want's priority gives the kind, and its identity CID holds two digests.
 *
 * @param site the {@link #keyOf key} of the site that it is about
 * @param subject the hash of a {@link Summary} or of an IPNS record
 */
public record Gossip(Kind kind, Multihash site, Multihash subject) {
  private static final int HIGHEST_PRIORITY = -21_340;
  private static final int LOWEST_PRIORITY = -21_349;

  private static final int DIGEST_BYTES = 32;
  private static final int IDENTITY = 0;
  private static final int SHA2_256 = 0x12;

  public enum Kind {
    /** "This is my summary: which is yours?" */
    GREETING(-21_340),
    /** "This is my summary." */
    NEWS(-21_341),
    /** "Send me that summary", which comes as a raw block. */
    REQUEST(-21_342),
    /** "This is my record of that IPNS name." */
    RECORD(-21_343),
    /** "Send me that record", which comes as a raw block. */
    RECORD_REQUEST(-21_344);

    private final int priority;

    Kind(int priority) {
      this.priority = priority;
    }
  }

  /**
   * The key that a site's caches provide. It is an identity multihash, so that caches which
   * overhear the lookups do not take it for a popular block.
   */
  public static Multihash keyOf(ContentPath site) {
    byte[] name = ("startrail site " + site).getBytes(UTF_8);
    return Multihash.of(IDENTITY, HashFunction.SHA2_256.hash(name).digest());
  }

  /** Whether a want has one of the priorities that are set aside for gossip. From any thread. */
  public static boolean isGossip(Want want) {
    return want.priority() >= LOWEST_PRIORITY && want.priority() <= HIGHEST_PRIORITY;
  }

  /** Null if the want is malformed, or of a kind that this release does not know. */
  public static @Nullable Gossip decode(Want want) {
    if (want.cancel()
        || !want.key().isIdentity()
        || want.key().digestLength() != 2 * DIGEST_BYTES) {
      return null;
    }
    byte[] both = want.key().digest();
    Multihash site = Multihash.of(IDENTITY, Arrays.copyOf(both, DIGEST_BYTES));
    Multihash subject = Multihash.of(SHA2_256, Arrays.copyOfRange(both, DIGEST_BYTES, both.length));
    return Arrays.stream(Kind.values())
        .filter(kind -> kind.priority == want.priority())
        .map(kind -> new Gossip(kind, site, subject))
        .findFirst()
        .orElse(null);
  }

  public Want toWant() {
    ByteBuffer both =
        ByteBuffer.allocate(2 * DIGEST_BYTES).put(site.digest()).put(subject.digest());
    Cid cid = Cid.v1(Cid.RAW, Multihash.of(IDENTITY, both.array()));
    return new Want(cid, Want.Type.HAVE, kind.priority, false, false);
  }
}
