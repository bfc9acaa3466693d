package io.startrail.cache.upload.api;

import io.startrail.bitswap.Cid;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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

  /** The name of the owner's token, or null if the owner is the operator. */
  public @Nullable String token() {
    return owner.equals(Owner.OPERATOR.name()) ? null : owner;
  }

  public Cid root() {
    return request.root();
  }

  public boolean isOf(SiteLabel site) {
    return site.equals(request.site());
  }

  /** Whether both have pinned the same root, for the same owner and site. */
  public boolean repeats(Pin other) {
    return status == Status.PINNED
        && other.status == Status.PINNED
        && owner.equals(other.owner)
        && root().equals(other.root())
        && Objects.equals(request.site(), other.request.site());
  }

  public Pin pinned(long allBytes) {
    return new Pin(id, owner, created, request, Status.PINNED, allBytes, "");
  }

  public Pin failed(String why) {
    return new Pin(id, owner, created, request, Status.FAILED, 0, why);
  }

  public Pin withRequest(PinRequest changed) {
    return new Pin(id, owner, created, changed, status, bytes, failure);
  }
}
