package io.startrail.it.faults;

import io.startrail.bitswap.Cid;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;

/**
 * The production store, threads and all, without a node around it: it starts in a fraction of the
 * time. It checks what it finds, then writes and evicts files until it is killed.
 */
final class StoreProcess {
  static final long CAP = 3_000_000;
  static final String LOADED = "under load";

  private static final int FILES_AT_ONCE = 3;

  private final Loop loop;
  private final Space space;
  private final Journal journal;
  private final Store store;
  private final SplittableRandom random;
  private final int blocksBeforeExit;
  private boolean begun;
  private int unread;
  private int stored;

  private StoreProcess(Path repo, long seed, int blocksBeforeExit) throws IOException {
    Settings settings =
        Settings.DEFAULTS
            .with(Options.STORAGE_MAX, Long.toString(CAP))
            .with(Options.MIN_FREE_DISK, "0")
            .with(Options.AUDIT_LOG_MAX, "100kB");
    Stats stats = new Stats(seconds -> {});
    loop = new Loop(Ticker.system(1), new SurvivedErrors(stats, StoreProcess::fail));
    LiveSettings live = new LiveSettings(settings, true);
    LiveDenylist denied = new LiveDenylist(Denylist.NONE);
    CacheLog cacheLog = new CacheLog(live, StoreProcess::fail);
    CacheDirectory directory = CacheDirectory.open(repo);
    Disk disk =
        new Disk(loop, Executors.newSingleThreadExecutor(), Executors.newFixedThreadPool(2));
    space = new Space(settings, seed, directory.footprint());
    journal = new Journal(live, stats, cacheLog, space.inventory, disk, directory);
    store =
        new Store(
            loop,
            live,
            denied,
            stats,
            cacheLog,
            space.index,
            space.allocator,
            space.uses,
            disk,
            directory,
            journal);
    random = new SplittableRandom(seed);
    this.blocksBeforeExit = blocksBeforeExit;
  }

  /** Takes the repo, a seed, and the number of blocks after which to exit. */
  public static void main(String[] args) throws IOException {
    StoreProcess process =
        new StoreProcess(Path.of(args[0]), Long.parseLong(args[1]), Integer.parseInt(args[2]));
    process.loop.run(process::tick, process.journal::flush);
  }

  private void tick() {
    store.tick();
    if (store.isLoaded() && !begun) {
      begun = true;
      System.out.println(space.index.usage().blocks());
      unread = space.index.usage().blocks() + 1;
      space.index.iterator().forEachRemaining(this::check);
      checked();
    }
  }

  private void check(HeldBlock survivor) {
    if (survivor.catalogueEntries().isEmpty()) {
      fail("the catalogue has lost " + survivor.key());
    }
    store.read(
        survivor.key(),
        data -> {
          if (data == null || !Cid.ofRaw(data).multihash().equals(survivor.key())) {
            fail("no right bytes for " + survivor.key());
          }
          checked();
        });
  }

  private void checked() {
    if (--unread == 0) {
      for (int i = 0; i < FILES_AT_ONCE; i++) {
        write(null, random.nextInt(6));
      }
    }
  }

  private void write(Cid root, int leavesLeft) {
    byte[] data = new byte[random.nextInt(100, random.nextBoolean() ? 5000 : 260_000)];
    random.nextBytes(data);
    Cid cid = Cid.ofRaw(data);
    Placement at =
        root == null ? Placement.alone(cid) : new Placement(root, cid, root.multihash(), "", 0);
    store.put(
        at,
        data,
        false,
        "load",
        outcome -> {
          if (outcome != Event.FETCH_STORED) {
            fail("a write ended as " + outcome);
          }
          if (++stored == FILES_AT_ONCE) {
            System.out.println(LOADED);
          } else if (stored == blocksBeforeExit) {
            System.exit(0);
          }
          write(
              leavesLeft == 0 ? null : at.root(),
              leavesLeft == 0 ? random.nextInt(6) : leavesLeft - 1);
        });
  }

  private static void fail(String why) {
    System.out.println(why);
    Runtime.getRuntime().halt(1);
  }
}
