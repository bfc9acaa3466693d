package io.startrail.cache;

import io.startrail.bitswap.Cid;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** What an HTTP client gets of one block. The bytes are verified, and present only if it is OK. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Read(Status status, byte @Nullable [] data) {
  public enum Status {
    OK,
    /** It is not cached, and may not be fetched or was not found. */
    NOT_HELD,
    DENIED,
    /** By the host's authoriser. */
    REFUSED,
    /** A queue or a budget is full. */
    BUSY,
    TIMED_OUT
  }

  /**
   * One block of a response.
   *
   * @param root the CID in the URL
   * @param file the root of the file being read, which lies below that or is it
   * @param block reached from the root by verified links
   */
  public record Request(Cid root, Cid file, Cid block, InetAddress client, boolean cachedOnly) {}

  static Read of(Status status) {
    return new Read(status, null);
  }
}
