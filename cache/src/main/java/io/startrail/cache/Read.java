package io.startrail.cache;

import io.startrail.bitswap.Cid;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** What an HTTP client gets of one block. The bytes are verified, and present only if it is OK. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Read(Status status, byte @Nullable [] data) {
  public enum Status {
    OK,
    /** It is not cached, and the settings or the client forbid a fetch. */
    NOT_HELD,
    /** It was sought, and no peer has it just now. */
    NOT_FOUND,
    /** Its hash function is one that the cache cannot check. */
    UNVERIFIABLE,
    DENIED,
    /** By the host's authoriser. */
    REFUSED,
    /** The cache cannot serve or fetch it just now, and may later. */
    BUSY,
    TIMED_OUT
  }

  /** What the client is after, which decides what a miss may cost and how long it may take. */
  public enum Kind {
    CONTENT,
    /** The gateway only needs to know what the block is. That is no read, and no demand. */
    PEEK,
    /** A peer wants this one block, as it would by Bitswap, and has other providers to ask. */
    WANT_BLOCK,
    /** A peer asks whether the block is here, as it asks all its peers of all that it reads. */
    WANT_HAVE
  }

  /**
   * One block of a response.
   *
   * @param root the CID in the URL
   * @param file the root of the file being read, which lies below that or is it
   * @param block reached from the root by verified links
   */
  public record Request(
      Cid root, Cid file, Cid block, InetAddress client, boolean cachedOnly, Kind kind) {
    public Request(Cid root, Cid file, Cid block, InetAddress client, boolean cachedOnly) {
      this(root, file, block, client, cachedOnly, Kind.CONTENT);
    }

    boolean isWant() {
      return kind == Kind.WANT_BLOCK || kind == Kind.WANT_HAVE;
    }
  }

  static Read of(Status status) {
    return new Read(status, null);
  }
}
