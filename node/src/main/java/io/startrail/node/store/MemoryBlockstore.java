package io.startrail.node.store;

import io.startrail.bitswap.Multihash;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Holds what the node's user adds or fetches until it is deleted. Peers cannot add to it. */
public final class MemoryBlockstore implements Blockstore {
  private final Map<Multihash, byte[]> blocks = new ConcurrentHashMap<>();

  @Override
  public int sizeOf(Multihash key) {
    byte[] data = blocks.get(key);
    return data == null ? -1 : data.length;
  }

  @Override
  public byte @Nullable [] get(Multihash key) {
    return blocks.get(key);
  }

  @Override
  public void put(Multihash key, byte[] data) {
    blocks.put(key, data);
  }

  @Override
  public void delete(Multihash key) {
    blocks.remove(key);
  }
}
