package io.startrail.cache.upload.api;

import java.time.Instant;

/**
 * A root that a publisher has asked the cache to keep, by uploading it or by having it fetched.
 *
 * @param owner the {@link Owner#name}
 * @param created in whole milliseconds, and different for every pin
 * @param bytes of all its blocks, once it is pinned
 * @param failure why it has failed, or empty
 */
public record Pin(
    String id,
    String owner,
    Instant created,
    PinRequest request,
    Status status,
    long bytes,
    String failure) {

  public enum Status {
    /** Its blocks are being fetched. */
    PINNING,
    /** It is whole, synced to disk, and never evicted. */
    PINNED,
    FAILED
  }
}
