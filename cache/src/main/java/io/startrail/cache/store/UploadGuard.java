package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.upload.api.Refused;
import java.util.List;
import java.util.function.Predicate;

/** Keeps one purge from the blocks of uploads, which may be the only copy, unless it is forced. */
public final class UploadGuard {
  private final Predicate<Multihash> isUploaded;
  private final boolean force;
  private int met;

  public UploadGuard(Predicate<Multihash> isUploaded, boolean force) {
    this.isUploaded = isUploaded;
    this.force = force;
  }

  /** For when the uploads' blocks are not known. Throws {@link Refused} unless forced. */
  public static UploadGuard inDoubt(String cause, boolean force) {
    if (!force) {
      throw new Refused(
          Refused.Reason.INVALID,
          "it may be part of an upload, which cannot be told as %s; --force purges it all the same"
              .formatted(cause));
    }
    return new UploadGuard(key -> false, true);
  }

  /** Throws {@link Refused} if the block that the operator named must stay. */
  public void check(Multihash key) {
    if (!force && isUploaded.test(key)) {
      throw new Refused(
          Refused.Reason.INVALID,
          "it is part of an upload, which may be the only copy. startrail export saves that, and"
              + " startrail sites rm unpins it; --force purges it all the same");
    }
  }

  /** Whether the block may go. It is asked once of each. */
  boolean letsGo(Multihash key) {
    boolean uploaded = isUploaded.test(key);
    met += uploaded ? 1 : 0;
    return force || !uploaded;
  }

  Purged result(List<HeldBlock> removed) {
    Purged all = Purged.of(removed);
    return new Purged(all.blocks(), all.bytes(), met);
  }
}
