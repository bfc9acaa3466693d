package io.startrail.testbed.swarm;

import io.startrail.bitswap.Multihash;
import io.startrail.node.store.Blockstore;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One node's blocks. The bytes are kept once for the whole swarm, which would not fit otherwise.
 */
final class SharedStore implements Blockstore {
  private final Map<Multihash, byte[]> everyBlock;
  private final Map<Multihash, byte[]> held = new ConcurrentHashMap<>();

  SharedStore(Map<Multihash, byte[]> everyBlock) {
    this.everyBlock = everyBlock;
  }

  @Override
  public int sizeOf(Multihash key) {
    byte[] data = held.get(key);
    return data == null ? -1 : data.length;
  }

  @Override
  public byte @Nullable [] get(Multihash key) {
    return held.get(key);
  }

  @Override
  public void put(Multihash key, byte[] data) {
    held.put(key, everyBlock.computeIfAbsent(key, unused -> data));
  }

  @Override
  public void delete(Multihash key) {
    held.remove(key);
  }

  long bytes() {
    return held.values().stream().mapToLong(data -> data.length).sum();
  }
}
