package io.startrail.cache.space;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.settings.Settings;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A space with a clock, numbered blocks and an endless supply of peers. */
public final class Driver {
  final Space space;
  long now;
  private long peers;

  Driver(Settings settings) {
    space = new Space(settings, 1, Footprint.EXACT);
  }

  public static Multihash key(int id) {
    return Multihash.of(0x12, ByteBuffer.allocate(8).putInt(id).putInt(id * 0x9e3779b9).array());
  }

  static int id(HeldBlock held) {
    return ByteBuffer.wrap(held.key().digest()).getInt();
  }

  void ask(int id, int newPeers) {
    for (int i = 0; i < newPeers; i++) {
      space.uses.onRequest(key(id), ++peers, now);
    }
  }

  boolean wants(int id) {
    return space.allocator.isWorthFetching(key(id), now);
  }

  void pass(int seconds) {
    now += seconds * 1_000_000_000L;
    space.tick(now);
  }

  /** Like the next two, returns the evicted blocks, or null if it was refused. */
  List<Integer> store(int id, int size) {
    return written(space.allocator.reserve(key(id), key(id), size, false, now));
  }

  List<Integer> storePopular(int id, int size) {
    ask(id, 2);
    return store(id, size);
  }

  List<Integer> prefetch(int id, int size) {
    return written(space.allocator.reserve(key(id), key(id), size, true, now));
  }

  /** Stores a block of a root's download. A parent of -1 is none. */
  List<Integer> below(int root, int parent, int id, String name, int size, boolean prefetched) {
    Allocator.Reservation room = space.allocator.reserve(key(id), key(root), size, prefetched, now);
    space.uses.onPlaced(placement(root, parent, id, name), 0, now);
    return written(room);
  }

  /** A root and its leaves, numbered on from it, of 100 bytes each. Returns what they evicted. */
  List<Integer> file(int root, int leaves) {
    List<Integer> evicted = new ArrayList<>(below(root, -1, root, "", 100, false));
    for (int leaf = root + 1; leaf <= root + leaves; leaf++) {
      evicted.addAll(below(root, root, leaf, "", 100, true));
    }
    return evicted;
  }

  public static Placement placement(int root, int parent, int id, String name) {
    return new Placement(
        Cid.v1(Cid.DAG_PB, key(root)),
        Cid.v1(Cid.DAG_PB, key(id)),
        parent < 0 ? null : key(parent),
        name,
        0);
  }

  List<Integer> held() {
    List<Integer> ids = new ArrayList<>();
    space.index.iterator().forEachRemaining(held -> ids.add(id(held)));
    return ids;
  }

  private static List<Integer> written(Allocator.Reservation reservation) {
    if (reservation == null) {
      return null;
    }
    reservation.block().markReady();
    return reservation.evicted().stream().map(Driver::id).toList();
  }
}
