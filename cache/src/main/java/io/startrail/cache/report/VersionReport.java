package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A version that a site has had.
 *
 * @param path below the root: empty, or such as /docs
 * @param time when it was deployed or became ready, if that is known
 * @param size bytes of all its blocks, or 0 if that is not known
 * @param token the name of the token that deployed it, if one did
 * @param note what its publisher called it, or empty
 */
public record VersionReport(
    Cid root,
    String path,
    @Nullable Instant time,
    long size,
    @Nullable String token,
    String note,
    boolean current,
    Held held) {

  public enum Held {
    WHOLE,
    PART,
    NONE,
    /** It could not be measured in time, or lies below a path. */
    UNKNOWN
  }

  public VersionReport measured(long size, Held held) {
    return new VersionReport(root, path, time, size, token, note, current, held);
  }
}
