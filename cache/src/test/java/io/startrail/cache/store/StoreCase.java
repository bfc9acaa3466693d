package io.startrail.cache.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Space;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A store on real files, in virtual time. Disk work waits in a queue until {@link #settle}. */
abstract class StoreCase {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Piece(Cid cid, byte[] data) {
    Multihash key() {
      return cid.multihash();
    }
  }

  @TempDir Path repo;
  final List<String> log = new ArrayList<>();
  Settings settings = Settings.DEFAULTS.with(Options.MIN_FREE_DISK, "0");
  CacheDirectory directory;
  Space space;
  Store store;
  Stats stats;

  private final Queue<Runnable> diskWork = new ArrayDeque<>();
  private Denylist denylist = Denylist.NONE;
  private Loop loop;
  private LiveSettings live;
  private LiveDenylist denied;
  private Journal journal;
  private long now;

  @AfterEach
  void stop() throws IOException {
    if (directory != null) {
      assertThat(stats.get(Event.ERROR)).as("%s", log).isZero();
      directory.close();
      directory = null;
    }
  }

  void start() throws IOException {
    open();
    settle();
  }

  void open() throws IOException {
    stop();
    directory = CacheDirectory.open(repo);
    stats = new Stats(seconds -> {});
    // The store asks its host nothing but whether it speaks Bitswap.
    loop = new Loop(() -> now, new SurvivedErrors(stats, log::add));
    live = new LiveSettings(settings, true);
    denied = new LiveDenylist(denylist);
    CacheLog cacheLog = new CacheLog(live, log::add);
    Disk disk = new Disk(loop, diskWork::add, diskWork::add);
    space = new Space(settings, 1, directory.footprint());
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
  }

  /** Runs one piece of disk work and one turn of the loop. */
  boolean step() {
    Runnable work = diskWork.poll();
    if (work != null) {
      work.run();
    }
    Runnable tick =
        () -> {
          space.tick(now);
          store.tick();
          journal.flush();
        };
    return loop.turn(tick, () -> {}) || work != null || !diskWork.isEmpty();
  }

  void settle() {
    for (int idle = 0; idle < 2; ) {
      idle = step() ? 0 : idle + 1;
    }
  }

  void pass(int seconds) {
    for (int i = 0; i < seconds; i++) {
      now += 1_000_000_000;
      settle();
    }
  }

  void set(Option<?> option, String value) {
    settings = settings.with(option, value);
    if (directory != null) {
      live.use(settings);
      space.reconfigure(settings, now);
    }
  }

  void deny(String rules) throws IOException {
    Files.writeString(Files.createDirectories(repo.resolve("denylists")).resolve("a.deny"), rules);
    denylist = new DenylistFiles(repo).load().denylist();
    if (directory != null) {
      denied.use(denylist);
      store.recheck();
      settle();
    }
  }

  Event put(Piece block) {
    return put(block, null, "", block);
  }

  Event put(Piece root, Piece parent, String name, Piece block) {
    CompletableFuture<Event> outcome = startPut(root, parent, name, block);
    settle();
    return outcome.getNow(null);
  }

  CompletableFuture<Event> startPut(Piece root, Piece parent, String name, Piece block) {
    CompletableFuture<Event> outcome = new CompletableFuture<>();
    Placement at =
        new Placement(root.cid(), block.cid(), parent == null ? null : parent.key(), name, 0);
    store.put(at, block.data(), false, "a test", outcome::complete);
    return outcome;
  }

  byte[] read(Piece block) {
    CompletableFuture<byte[]> data = new CompletableFuture<>();
    store.read(block.key(), data::complete);
    settle();
    assertThat(data).isDone();
    return data.join();
  }

  boolean holds(Piece block) {
    boolean held = store.find(block.key()) != null;
    assertThat(Files.isRegularFile(fileOf(block))).as("index and disk agree").isEqualTo(held);
    return held;
  }

  Path blocks() {
    return CacheDirectory.under(repo).resolve("blocks");
  }

  Path fileOf(Piece block) {
    String name = HexFormat.of().formatHex(block.key().toBytes());
    return blocks().resolve(name.substring(name.length() - 2)).resolve(name);
  }

  /** Lays blocks out as the first release did. */
  void writeAsReleased(List<Piece> blocks) throws IOException {
    Files.createDirectories(CacheDirectory.under(repo).resolve("tmp"));
    Files.writeString(CacheDirectory.under(repo).resolve("version"), "1\n");
    for (Piece block : blocks) {
      Files.createDirectories(fileOf(block).getParent());
      Files.write(fileOf(block), block.data());
    }
  }

  static Piece leaf(int seed, int size) {
    byte[] data = new byte[size];
    new Random(seed).nextBytes(data);
    return new Piece(Cid.ofRaw(data), data);
  }

  static List<Piece> leaves(int from, int count, int size) {
    return IntStream.range(from, from + count).mapToObj(seed -> leaf(seed, size)).toList();
  }

  /** A dag-pb block. */
  static Piece node(List<Piece> children) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream node = CodedOutputStream.newInstance(bytes);
    for (Piece child : children) {
      byte[] cid = child.cid().toBytes();
      byte[] link =
          new byte
              [CodedOutputStream.computeByteArraySize(1, cid)
                  + CodedOutputStream.computeUInt64Size(3, child.data().length)];
      CodedOutputStream fields = CodedOutputStream.newInstance(link);
      fields.writeByteArray(1, cid);
      fields.writeUInt64(3, child.data().length);
      node.writeByteArray(2, link);
    }
    node.flush();
    return new Piece(Cid.v0(HashFunction.SHA2_256.hash(bytes.toByteArray())), bytes.toByteArray());
  }
}
