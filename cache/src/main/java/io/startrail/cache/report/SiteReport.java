package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A followed site. While a version is being filled, the size and the bytes held are that one's.
 *
 * @param name /ipns/NAME or /ipfs/CID, unique among the sites
 * @param listings why it is followed
 * @param root the version that is served
 * @param nextRoot the version that is being filled
 * @param size bytes of all its blocks as far as its links tell; 0 until the root has come
 * @param leftOut the files, folders and parts of files that a denylist keeps out of it. The size
 *     does not count them
 * @param resolved when its name last resolved; null for a fixed CID
 * @param lookup how the latest lookup of its name went; null for a fixed CID, or if none is made
 * @param lookupFailure why that lookup failed, if it did
 * @param siblings other caches that are known to follow it
 * @param lookedUp when the lookup behind {@code findable} ended
 * @param problems what is wrong now, one sentence each, without the site's name
 */
public record SiteReport(
    String name,
    List<SiteListing> listings,
    State state,
    @Nullable Cid root,
    @Nullable Cid nextRoot,
    long size,
    long heldBytes,
    int leftOut,
    @Nullable Instant resolved,
    @Nullable Lookup lookup,
    @Nullable String lookupFailure,
    long servedBytes,
    int siblings,
    Findable findable,
    @Nullable Instant lookedUp,
    List<String> problems) {

  public enum State {
    /** No root is known yet. */
    RESOLVING,
    FILLING,
    /** Every block is held, but for what a denylist leaves out. */
    WHOLE,
    /** It does not fit, and this cache holds its part. */
    PARTIAL
  }

  public enum Lookup {
    /** The first one, or one that the operator asked for, has yet to end. */
    PENDING,
    ANSWERED,
    FAILED
  }

  /** For a site that waits for the blocks on disk to be listed. */
  public static SiteReport starting(String name, List<SiteListing> listings) {
    return new SiteReport(
        name,
        listings,
        State.RESOLVING,
        null,
        null,
        0,
        0,
        0,
        null,
        Lookup.PENDING,
        null,
        0,
        0,
        Findable.UNKNOWN,
        null,
        List.of());
  }

  /** Whether it is nothing but publishers' pins of a CID. */
  public boolean isPlainPin() {
    return !listings.isEmpty()
        && listings.stream().allMatch(listing -> listing.source() == SiteListing.Source.PINNED);
  }

  /** Null unless it is an own site. */
  public @Nullable String label() {
    return listings.stream()
        .flatMap(listing -> Stream.ofNullable(listing.label()))
        .findFirst()
        .orElse(null);
  }

  /** Its name, after its label if it has one. */
  public String title() {
    return label() == null ? name : label() + " (" + name + ")";
  }

  /** From 0 to 1. */
  public double shareHeld() {
    if (state == State.WHOLE) {
      return 1;
    }
    return size <= 0 ? 0 : Math.min(1, (double) heldBytes / size);
  }
}
