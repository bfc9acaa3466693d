package io.startrail.cache.index;

import static io.startrail.cache.space.Driver.key;
import static io.startrail.cache.space.Driver.placement;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.settings.Settings;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BlockIndexTest {
  private final BlockIndex index = new BlockIndex(Settings.DEFAULTS, Footprint.inUnitsOf(4096));
  private final DemandWindow window = new DemandWindow(Settings.DEFAULTS, 1);
  private final Recency recency = new Recency(index, window);

  /** Adds a block below the root of a download. A parent of -1 is none. */
  private HeldBlock add(int root, int parent, int id, String name) {
    HeldBlock block = index.add(key(id), 100, window.stamp(key(id)));
    index.catalogue().place(block, placement(root, parent, id, name), 0);
    return block;
  }

  @Test
  void aBlockTakesAWholeUnitOfDiskAndGivesItBack() {
    index.add(key(1), 100, 0);
    assertThat(index.usage().contentBytes()).isEqualTo(100);
    assertThat(index.usage().diskBytes())
        .as("its file and name, its shard and the two fixed directories")
        .isEqualTo(4096 + 160 + 3 * 4096);
    assertThat(index.remove(key(1)).isRemoved()).isTrue();
    assertThat(index.usage().diskBytes()).isZero();
    assertThat(index.evictable().blocks()).isZero();
  }

  @Test
  void aLeafBelongsToTheNamedFileAboveIt() {
    add(1, -1, 1, "");
    HeldBlock file = add(1, 1, 2, "a.png");
    HeldBlock leaf = add(1, 2, 3, "");
    assertThat(leaf.files()).extracting(HeldFile::key).containsExactly(key(2));
    assertThat(index.catalogue().file(key(1)).blocks()).hasSize(3);
    assertThat(file.cidAsRoot()).isEqualTo(Cid.v1(Cid.DAG_PB, key(2)));
    assertThat(leaf.cidAsRoot()).isNull();
    assertThat(index.catalogue().place(leaf, placement(1, 2, 3, ""), 0)).as("known").isNull();
  }

  @Test
  void aBlockThatIsPutBackKeepsItsFileAndItsCounts() {
    HeldBlock evicted = add(1, 1, 2, "");
    evicted.countServed();
    evicted.provideDue(5);
    index.remove(key(2));
    assertThat(index.catalogue().file(key(1))).isNull();
    index.putBack(evicted);
    HeldBlock back = index.get(key(2));
    assertThat(back.ready()).isTrue();
    assertThat(back.timesServed()).isOne();
    assertThat(back.provideDue()).isEqualTo(5);
    assertThat(index.catalogue().file(key(1)).blocks()).containsExactly(back);
  }

  @Test
  void aUseOfOneLeafMakesItsWholeFileRecent() {
    add(1, -1, 1, "");
    HeldBlock firstLeaf = add(1, 1, 2, "");
    HeldBlock lastLeaf = add(1, 1, 3, "");
    HeldBlock other = add(9, -1, 9, "");
    recency.onRequest(lastLeaf, 0);
    assertThat(firstLeaf.latestStamp()).isGreaterThan(other.latestStamp());
    assertThat(recency.oldest()).isSameAs(other);
  }

  @Test
  void anAbandonedFileGoesBeforeOlderBlocks() {
    index.restore(key(9), 100);
    HeldBlock leaf = add(1, 1, 2, "");
    assertThat(recency.oldest().key()).isEqualTo(key(9));
    recency.abandon(index.catalogue().file(key(1)));
    assertThat(recency.oldest()).isSameAs(leaf);
  }

  @Test
  void readersAreEstimatedInBoundedMemory() {
    DistinctReaders readers = new DistinctReaders();
    new Random(1).longs(10_000).forEach(readers::add);
    assertThat(readers.count()).isBetween(7_000, 13_000);
  }
}
