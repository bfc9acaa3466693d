package io.startrail.cache.space;

import static io.startrail.cache.space.Driver.key;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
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
  private final Map<Multihash, Held> model = new HashMap<>();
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
    space = new Space(settings, seed);
    for (int step = 0; step < 6_000; step++) {
      now += random.nextInt(300_000_000);
      step(key(random.nextInt(1 + random.nextInt(120))));
      checkBooks();
    }
    assertTrue(evictions > 100, "the run put the space under pressure");
  }

  private void step(Multihash key) {
    Held held = model.get(key);
    switch (random.nextInt(16)) {
      case 0, 1, 2, 3 -> reserve(key, random.nextInt(3) == 0);
      case 4 -> cool();
      case 5 -> assertSame(model.remove(key), space.remove(key));
      case 6 -> shrink(random.nextInt(5));
      case 7 -> assertFalse(space.wanted(key, now) && held != null);
      case 8 -> {
        if (random.nextInt(30) == 0) {
          settings = randomSettings();
          space.reconfigure(settings, now);
        } else if (random.nextInt(10) == 0) {
          model.put(key, space.restore(key, random.nextInt(200)));
        }
      }
      case 9 -> {
        model.values().forEach(Held::markReady);
        if (held != null) {
          space.read(held);
        }
      }
      default -> assertEquals(space.request(key, random.nextInt(9), now), space.demand(key, now));
    }
  }

  private void reserve(Multihash key, boolean prefetched) {
    Set<Held> pinned = model.values().stream().filter(Held::pinned).collect(Collectors.toSet());
    int root = random.nextInt(8);
    boolean inFile = random.nextBoolean();
    Reservation reservation =
        space.reserve(key, inFile ? key(root) : key, random.nextInt(200), prefetched, now);
    if (inFile) {
      int parent = random.nextBoolean() ? root : random.nextInt(30);
      String name = random.nextInt(4) == 0 ? "n" : "";
      space.link(
          new Placement(Cid.v1(Cid.RAW, key(root)), Cid.v1(Cid.RAW, key), key(parent), name, 0),
          0,
          now);
    }
    if (reservation == null) {
      return;
    }
    for (Held victim : reservation.evicted()) {
      assertFalse(pinned.contains(victim));
      assertFalse(prefetched && surelyPopular(victim));
    }
    evicted(reservation.evicted());
    assertSame(null, model.put(key, reservation.held()));
    assertTrue(underCap());
  }

  private void shrink(int most) {
    boolean fitted = underCap();
    List<Held> victims = space.shrink(most, now);
    assertTrue(victims.isEmpty() || (!fitted && most > 0));
    evicted(victims);
    boolean stuck = model.values().stream().allMatch(held -> held.pinned() || !held.ready());
    assertTrue(underCap() || victims.size() >= most || stuck);
  }

  private void cool() {
    space.cool(now);
    for (Held held : model.values()) {
      assertTrue(
          !held.pinned()
              || space.demand(held.key(), now) >= 2
              || rootsOf(held).stream().anyMatch(root -> space.demand(root.multihash(), now) >= 2));
    }
  }

  private void evicted(List<Held> victims) {
    for (Held victim : victims) {
      assertTrue(victim.ready() && !victim.pinned());
      assertSame(victim, model.remove(victim.key()));
      evictions++;
    }
  }

  private void checkBooks() {
    List<Held> pinned = model.values().stream().filter(Held::pinned).toList();
    assertEquals(model.size(), space.blocks());
    assertEquals(model.values().stream().mapToLong(Held::size).sum(), space.bytes());
    assertEquals(pinned.size(), space.pinnedBlocks());
    assertEquals(pinned.stream().mapToLong(Held::size).sum(), space.pinnedBytes());
    Map<Multihash, Long> below = new HashMap<>();
    for (Held held : model.values()) {
      rootsOf(held).forEach(root -> below.merge(root.multihash(), (long) held.size(), Long::sum));
    }
    for (int id = 0; id < 30; id++) {
      CachedFile file = space.fileOf(key(id), now);
      if (!model.containsKey(key(id))) {
        assertEquals(below.getOrDefault(key(id), 0L), file == null ? 0 : file.heldBytes());
      }
    }
    long percent = settings.get(Options.PIN_WATERMARK);
    assertTrue(space.pinnedBytes() * 100 <= settings.get(Options.STORAGE_MAX) * percent);
    assertTrue(pinned.size() * 100L <= settings.get(Options.BLOCKS_MAX) * percent);
    model.forEach((key, held) -> assertSame(held, space.get(key)));
    space.iterator().forEachRemaining(held -> assertSame(held, model.get(held.key())));
  }

  private Set<Cid> rootsOf(Held held) {
    return space.entriesOf(held).stream()
        .flatMap(entry -> Stream.of(entry.root(), entry.file()))
        .collect(Collectors.toSet());
  }

  private boolean surelyPopular(Held held) {
    return !settings.text(Options.POLICY).equals("share") && space.demand(held.key(), now) >= 2;
  }

  private boolean underCap() {
    return space.bytes() <= settings.get(Options.STORAGE_MAX)
        && space.blocks() <= settings.get(Options.BLOCKS_MAX);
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
