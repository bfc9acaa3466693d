package io.startrail.cache.space;

import static io.startrail.cache.space.Driver.key;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random operations, with the books checked against a plain map after each. */
class SpacePropertyTest {
  private final Map<Multihash, HeldBlock> model = new HashMap<>();
  private Random random;
  private Settings settings;
  private Space space;
  private long now;
  private int evictions;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void keepsItsInvariants(int seed) {
    random = new Random(seed);
    settings = randomSettings();
    space = new Space(settings, seed, Footprint.EXACT);
    for (int step = 0; step < 6_000; step++) {
      now += random.nextInt(300_000_000);
      step(key(random.nextInt(1 + random.nextInt(120))));
      checkBooks();
    }
    assertTrue(evictions > 100, "the run put the space under pressure");
  }

  private void step(Multihash key) {
    HeldBlock held = model.get(key);
    switch (random.nextInt(16)) {
      case 0, 1, 2, 3 -> reserve(key, random.nextInt(3) == 0);
      case 4 -> cool();
      case 5 -> assertSame(model.remove(key), space.index.remove(key));
      case 6 -> shrink(random.nextInt(5));
      case 7 -> assertFalse(space.allocator.isWorthFetching(key, now) && held != null);
      case 8 -> {
        if (random.nextInt(30) == 0) {
          settings = randomSettings();
          space.reconfigure(settings, now);
        } else if (random.nextInt(10) == 0) {
          model.put(key, space.index.restore(key, random.nextInt(200)));
        }
      }
      case 9 -> {
        model.values().forEach(HeldBlock::markReady);
        if (held != null) {
          space.uses.onServed(held);
        }
      }
      default ->
          assertEquals(
              space.uses.onRequest(key, random.nextInt(9), now), space.window.demand(key, now));
    }
  }

  private void reserve(Multihash key, boolean prefetched) {
    Set<HeldBlock> pinned =
        model.values().stream().filter(space.pins::isPinned).collect(Collectors.toSet());
    int root = random.nextInt(8);
    boolean inFile = random.nextBoolean();
    Allocator.Reservation reservation =
        space.allocator.reserve(
            key, inFile ? key(root) : key, random.nextInt(200), prefetched, now);
    if (inFile) {
      int parent = random.nextBoolean() ? root : random.nextInt(30);
      String name = random.nextInt(4) == 0 ? "n" : "";
      space.uses.onPlaced(
          new Placement(Cid.v1(Cid.RAW, key(root)), Cid.v1(Cid.RAW, key), key(parent), name, 0),
          0,
          now);
    }
    if (reservation == null) {
      return;
    }
    for (HeldBlock victim : reservation.evicted()) {
      assertFalse(pinned.contains(victim));
      assertFalse(prefetched && surelyPopular(victim));
    }
    evicted(reservation.evicted());
    assertSame(null, model.put(key, reservation.block()));
    assertTrue(underCap());
  }

  private void shrink(int most) {
    boolean fitted = underCap();
    List<HeldBlock> victims = space.allocator.shrink(most, now);
    assertTrue(victims.isEmpty() || (!fitted && most > 0));
    evicted(victims);
    boolean stuck =
        model.values().stream().allMatch(held -> space.pins.isPinned(held) || !held.ready());
    assertTrue(underCap() || victims.size() >= most || stuck);
  }

  private void cool() {
    space.tick(now);
    for (HeldBlock held : model.values()) {
      assertTrue(
          !space.pins.isPinned(held)
              || space.window.demand(held.key(), now) >= 2
              || rootsOf(held).stream()
                  .anyMatch(root -> space.window.demand(root.multihash(), now) >= 2));
    }
  }

  private void evicted(List<HeldBlock> victims) {
    for (HeldBlock victim : victims) {
      assertTrue(victim.ready() && !space.pins.isPinned(victim));
      assertSame(victim, model.remove(victim.key()));
      evictions++;
    }
  }

  private void checkBooks() {
    List<HeldBlock> pinned = model.values().stream().filter(space.pins::isPinned).toList();
    assertEquals(model.size(), space.index.usage().blocks());
    assertEquals(
        model.values().stream().mapToLong(HeldBlock::size).sum(),
        space.index.usage().contentBytes());
    assertEquals(pinned.size(), space.pins.blocks());
    assertEquals(pinned.stream().mapToLong(HeldBlock::size).sum(), space.pins.bytes());
    Map<Multihash, Long> below = new HashMap<>();
    for (HeldBlock held : model.values()) {
      rootsOf(held).forEach(root -> below.merge(root.multihash(), (long) held.size(), Long::sum));
    }
    for (int id = 0; id < 30; id++) {
      CachedFile file = space.inventory.fileOf(key(id), now);
      if (!model.containsKey(key(id))) {
        assertEquals(below.getOrDefault(key(id), 0L), file == null ? 0 : file.heldBytes());
      }
    }
    long percent = settings.get(Options.PIN_WATERMARK);
    assertTrue(space.pins.bytes() * 100 <= settings.get(Options.STORAGE_MAX) * percent);
    assertTrue(pinned.size() * 100L <= settings.get(Options.BLOCKS_MAX) * percent);
    model.forEach((key, held) -> assertSame(held, space.index.get(key)));
    space.index.iterator().forEachRemaining(held -> assertSame(held, model.get(held.key())));
  }

  private Set<Cid> rootsOf(HeldBlock held) {
    return held.catalogueEntries().stream()
        .flatMap(entry -> Stream.of(entry.root(), entry.file()))
        .collect(Collectors.toSet());
  }

  private boolean surelyPopular(HeldBlock held) {
    return !settings.text(Options.POLICY).equals("share")
        && space.window.demand(held.key(), now) >= 2;
  }

  private boolean underCap() {
    return space.index.usage().contentBytes() <= settings.get(Options.STORAGE_MAX)
        && space.index.usage().blocks() <= settings.get(Options.BLOCKS_MAX);
  }

  private Settings randomSettings() {
    return Settings.DEFAULTS
        .with(Options.POLICY, any("window", "share", "adaptive"))
        .with(Options.SAMPLES, any("3", "3", "6"))
        .with(Options.SHARE, "0.03")
        .with(Options.STORAGE_MAX, any("0", "500", "2000", "4000"))
        .with(Options.BLOCKS_MAX, any("1", "15", "1000"))
        .with(Options.PIN_WATERMARK, any("0", "50", "90", "100"));
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
