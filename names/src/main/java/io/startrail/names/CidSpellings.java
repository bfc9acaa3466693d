package io.startrail.names;

import io.startrail.bitswap.Bases;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways in which one block's CID or multihash may be written. */
public final class CidSpellings {
  private CidSpellings() {}

  /** Null if the text is neither. A bare multihash gives a raw CID. */
  public static @Nullable Cid read(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    for (String spelling : lower.matches("[bfk].*") ? List.of(text, lower) : List.of(text)) {
      try {
        return Cid.parse(spelling);
      } catch (MalformedException e) {
        // Try the next spelling.
      }
    }
    // A bare multihash: base58 as in a denylist, or hex as the cache names its files.
    for (String multibase : List.of("z" + text, "f" + lower)) {
      try {
        Multihash bare = Multihash.decode(Bases.fromMultibase(multibase));
        if (bare.isVerifiable()) {
          return Cid.v1(Cid.RAW, bare);
        }
      } catch (MalformedException e) {
        // Try the next base.
      }
    }
    return null;
  }
}
