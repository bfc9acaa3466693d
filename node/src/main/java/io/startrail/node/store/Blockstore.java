package io.startrail.node.store;

import io.startrail.bitswap.Multihash;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Blocks by multihash. Thread-safe. Callers verify what they put, and never change an array. */
public interface Blockstore {
  /** Gives -1 for a block that is not here. Called on the event loop, so it must be quick. */
  int sizeOf(Multihash key);

  byte @Nullable [] get(Multihash key) throws IOException;

  void put(Multihash key, byte[] data) throws IOException;

  void delete(Multihash key) throws IOException;

  default boolean has(Multihash key) {
    return sizeOf(key) >= 0;
  }
}
