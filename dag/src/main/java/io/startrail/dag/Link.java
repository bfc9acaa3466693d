package io.startrail.dag;

import io.startrail.bitswap.Cid;

/**
 * A block's reference to another.
 *
 * @param size what the parent claims of everything below the link, or 0: never trusted
 * @param name of an entry in a directory or a HAMT shard, and empty for a part of a file, a lower
 *     shard or a dag-cbor link. Its publisher chose it, so it may hold any character.
 */
public record Link(Cid cid, long size, String name) {
  public Link named(String entry) {
    return new Link(cid, size, entry);
  }
}
