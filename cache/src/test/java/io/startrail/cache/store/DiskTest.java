package io.startrail.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.Event;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiskTest extends StoreCase {
  private final Piece block = leaf(-1, 10_000);

  @Test
  void aReadThatFailsKeepsTheFileAndIsReportedUntilItWorks() throws IOException {
    writeAsReleased(List.of(block));
    start();
    Path shard = fileOf(block).getParent();
    Path aside = Files.move(shard, repo.resolve("aside"));
    Files.createSymbolicLink(shard, shard);

    assertThat(read(block)).isNull();
    pass(3);
    assertThat(directory.problems())
        .singleElement()
        .asString()
        .contains(fileOf(block).toString(), "symbolic links");

    Files.delete(shard);
    Files.move(aside, shard);
    pass(1);
    assertThat(directory.problems()).isEmpty();
    assertThat(read(block)).isEqualTo(block.data());
    assertThat(stats.get(Event.EVICTED_CORRUPT)).isZero();
    assertThat(log).hasSize(2);
  }

  @Test
  void blocksMayLieOnAnotherFilesystem() throws IOException {
    Assumptions.assumeTrue(Files.isWritable(Path.of("/dev/shm")), "no second filesystem");
    Path elsewhere = Files.createTempDirectory(Path.of("/dev/shm"), "startrail");
    try {
      Files.createDirectories(CacheDirectory.under(repo));
      Files.createSymbolicLink(blocks(), elsewhere);
      start();
      assertThat(put(block)).isEqualTo(Event.FETCH_STORED);
      start();

      assertThat(read(block)).isEqualTo(block.data());
      assertThat(log).isEmpty();
    } finally {
      try (Stream<Path> files = Files.walk(elsewhere)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  @Test
  void aDiskThatIsMountedLateIsWaitedFor() throws IOException {
    writeAsReleased(List.of(block));
    Path aside = Files.move(blocks(), repo.resolve("aside"));
    Files.createSymbolicLink(blocks(), repo.resolve("mount"));
    start();
    pass(3);
    assertThat(directory.problems())
        .singleElement()
        .asString()
        .contains(blocks() + ": it links to", "mount");

    Files.move(aside, repo.resolve("mount"));
    pass(1);

    assertThat(store.isLoaded()).isTrue();
    assertThat(read(block)).isEqualTo(block.data());
    assertThat(directory.problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWriteThatCannotSucceedEvictsNothingAndPausesSteadily(boolean inPlaceOfShard)
      throws IOException {
    set(Options.BLOCKS_MAX, "2");
    List<Piece> held = leaves(0, 2, 10_000);
    writeAsReleased(held);
    Path obstacle =
        inPlaceOfShard
            ? Files.createFile(fileOf(block).getParent())
            : Files.createDirectories(fileOf(block));
    start();

    CompletableFuture<Event> first = startPut(block, null, "", block);
    Event queuedBehind = put(leaf(7, 10_000));
    pass(10);

    assertThat(List.of(first.getNow(null), queuedBehind, put(block)))
        .containsOnly(Event.FETCH_WRITE_FAILED);
    assertThat(held).allMatch(this::holds);
    assertThat(stats.get(Event.EVICTED_FOR_ROOM)).isZero();
    assertThat(log).singleElement().asString().contains("paused: " + obstacle, "in the way");
    assertThat(directory.problems()).isEqualTo(log);

    Files.delete(obstacle);
    pass(1);
    assertThat(put(block)).isEqualTo(Event.FETCH_STORED);
    assertThat(held).filteredOn(this::holds).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"200, 200000", "0, 100000", "4097, 3000000"})
  void theCapCountsWhatBlocksTakeOnDisk(int size, long cap) throws Exception {
    set(Options.STORAGE_MAX, Long.toString(cap));
    start();

    for (int seed = 0; seed < 1000; seed++) {
      assertThat(put(leaf(seed, size > 0 ? size : 8 + seed * 20))).isEqualTo(Event.FETCH_STORED);
    }

    assertThat(du()).isBetween(cap / 2, cap);
  }

  /** The directory among the resources is as the agent of commit 7f939ba left it. */
  @Test
  void aDirectoryOfTheFirstReleaseOpensWhole() throws Exception {
    Path released = Path.of(getClass().getResource("first-release").toURI());
    try (Stream<Path> files = Files.walk(released)) {
      for (Path file : files.toList()) {
        Files.copy(file, CacheDirectory.under(repo).resolve(released.relativize(file)));
      }
    }

    start();
    put(block);

    for (int i = 0; i < 3; i++) {
      byte[] data = ("block " + i + " of a released cache\n").getBytes(UTF_8);
      assertThat(read(new Piece(Cid.ofRaw(data), data))).isEqualTo(data);
    }
    pass(1);
    assertThat(CacheDirectory.under(repo).resolve("version")).hasContent("1");
    assertThat(Files.readAllLines(CacheDirectory.under(repo).resolve("audit.log"))).hasSize(4);
  }

  @Test
  void anUpgradedCacheThatIsOverOnDiskShrinksAsNewBlocksCome() throws Exception {
    set(Options.STORAGE_MAX, "200kB");
    List<Piece> old = leaves(0, 300, 200);
    writeAsReleased(old);
    Files.write(CacheDirectory.under(repo).resolve("tmp/block"), new byte[99]);
    start();
    pass(5);
    assertThat(old).allSatisfy(each -> assertThat(read(each)).isEqualTo(each.data()));

    assertThat(put(leaf(1000, 200))).isEqualTo(Event.FETCH_STORED);
    start();
    pass(5);
    assertThat(space.index.usage().blocks()).isBetween(295, 299);

    leaves(2000, 400, 200).forEach(this::put);
    assertThat(du()).isLessThanOrEqualTo(200_000);
  }

  @Test
  void aCapLoweredWhileStoppedHoldsOnDiskAtOnce() throws Exception {
    start();
    leaves(0, 300, 200).forEach(this::put);
    pass(1);
    stop();
    set(Options.STORAGE_MAX, "200kB");

    start();
    pass(1);

    assertThat(du()).isBetween(100_000L, 200_000L);
  }

  @Test
  void moreBlocksThanMemoryAllowsAreKeptUntilThereIsMore() throws IOException {
    set(Options.MEMORY, "4MiB");
    writeAsReleased(leaves(0, 15_500, 8));
    start();
    assertThat(directory.problems()).singleElement().asString().contains("Limits.Memory");

    set(Options.MEMORY, "8MiB");
    pass(2);

    assertThat(space.index.usage().blocks()).isEqualTo(15_500);
    assertThat(directory.problems()).isEmpty();
  }

  private long du() throws Exception {
    Process du = new ProcessBuilder("du", "-sk", blocks().toString()).start();
    String output = new String(du.getInputStream().readAllBytes(), UTF_8);
    assertThat(du.waitFor()).isZero();
    return 1024 * Long.parseLong(output.substring(0, output.indexOf('\t')));
  }
}
