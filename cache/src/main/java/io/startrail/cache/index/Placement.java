package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import org.jspecify.annotations.Nullable;

/**
 * Where a block lies in the file for which it is cached.
 *
 * @param root the download's root, as peers named it
 * @param parent the block that links to this one, if any is known
 * @param name its name in the parent directory, or empty
 * @param fileSize the bytes of the root and all below it, or 0 if unknown
 */
public record Placement(Cid root, Cid cid, @Nullable Multihash parent, String name, long fileSize) {
  public static Placement alone(Cid cid) {
    return new Placement(cid, cid, null, "", 0);
  }

  public Multihash key() {
    return cid.multihash();
  }
}
