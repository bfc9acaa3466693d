package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.Reader;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.Marks;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** While a popular block's reader keeps its want open, and a source exists or returns, it comes. */
class WaitingReadersTest extends SwarmCase {
  private List<Reader> readersOf(Content root, int count) {
    List<Reader> readers =
        IntStream.range(0, count).mapToObj(i -> new Reader(network, "reader" + i, cache)).toList();
    readers.forEach(reader -> reader.read(root.cid));
    return readers;
  }

  private Content publishSite(int folders, int filesEach, int fileBytes) {
    List<Content> files = Content.leaves(folders * filesEach, fileBytes);
    List<Content> directories =
        IntStream.range(0, folders)
            .mapToObj(i -> files.subList(i * filesEach, (i + 1) * filesEach))
            .map(entries -> Content.dagPb(entries, "file", entry -> entry.data.length))
            .toList();
    Content root = Content.dagPb(directories, "folder", folder -> (long) filesEach * fileBytes);
    origin.holding(files).holding(directories).holding(root);
    network.providers.put(root.key(), List.of(origin));
    return root;
  }

  private void originLeavesFor(Duration time) {
    cache.hangUp(origin);
    origin.listens = false;
    network.after(time, () -> origin.listens = true);
  }

  @Test
  void everyBlockOfAWideSiteComes() {
    List<Reader> readers = readersOf(publishSite(80, 3, 2000), 2);
    network.run(5);
    assertThat(readers).allSatisfy(reader -> assertThat(reader.received()).hasSize(321));
    assertThat(origin.blocksAskedFor()).doesNotHaveDuplicates();
  }

  @Test
  void theRestOfAFileComesWhenItsOriginReturns() {
    origin.blockDelay = Duration.ofMillis(500);
    List<Reader> readers = readersOf(publishSite(1, 40, 5000), 2);
    network.run(2);
    originLeavesFor(Duration.ofSeconds(45));
    network.run(44);
    assertThat(readers).allSatisfy(reader -> assertThat(reader.missing()).isNotEmpty());
    network.run(25);
    assertThat(readers).allSatisfy(reader -> assertThat(reader.received()).hasSize(42));
  }

  @Test
  void aBlockStaysOwedToItsLastReaderWhenItIsNoLongerPopular() {
    crowdWants(block);
    network.run(5);
    second.tell(Want.cancel(block.cid));
    network.run(100);
    origin.holding(block);
    network.run(20);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aWantThatIsNeverRepeatedOrCancelledLapses() {
    crowdWants(block);
    network.run(1);
    network.skip(Duration.ofMinutes(5));
    network.run(5);
    int walks = cache.walks;
    network.run(60);
    assertThat(cache.stats.get(Gauge.WAITING_WANTS)).isZero();
    assertThat(cache.walks).isEqualTo(walks);
  }

  @Test
  void aBlockWithNoRoomIsPassedOnButNotProvided() {
    cache.set(Options.STORAGE_MAX, "1kB");
    origin.holding(block);
    crowdWants(block);
    network.run(1);
    assertThat(first.received()).containsExactly(block.cid);
    assertThat(second.received()).containsExactly(block.cid);
    assertThat(cache.gate.provides(block.key().toBytes())).isFalse();
    assertThat(cache.stats.get(Event.FETCH_NO_ROOM)).isOne();
  }

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("seeds", 40));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whateverGoesWrongForAMinute(long seed) {
    Random random = new Random(seed);
    cache
        .set(Options.STORAGE_MAX, pick(random, "1kB", "40kB", "10GB"))
        .set(Options.PREFETCH_BYTES, pick(random, "10kB", "16MiB"))
        .set(Options.FETCH_CONCURRENCY, pick(random, "1", "16"))
        .set(Options.FETCHES_PER_PEER, pick(random, "100", "1200"))
        .set(Options.FETCH_TIMEOUT, pick(random, "2s", "30s"));
    cache.walkTime = Duration.ofMillis(random.nextInt(1500));
    origin.blockDelay = Duration.ofMillis(random.nextInt(400));
    origin.inlineBytes = random.nextInt(2) * Block.INLINE_BYTES;
    Content root =
        publishSite(1 + random.nextInt(10), 1 + random.nextInt(8), 500 + random.nextInt(5000));
    for (int i = 0; i < 6; i++) {
      network.after(
          Duration.ofMillis(random.nextInt(1 << (5 + random.nextInt(11)))), fault(random));
    }
    network.after(Duration.ofMinutes(1), () -> origin.conduct = PlainPeer.Conduct.HONEST);

    List<Reader> readers = readersOf(root, 2 + random.nextInt(2));
    for (int second = 0; second < 280; second++) {
      if (readers.stream().anyMatch(reader -> !reader.missing().isEmpty())) {
        network.run(1);
      }
    }
    assertThat(readers).as("seed %d", seed).map(reader -> reader.missing().size()).containsOnly(0);
  }

  private Runnable fault(Random random) {
    int number = random.nextInt(1000);
    List<Content> blocks = List.copyOf(origin.held.values());
    return pick(
        random,
        () -> originLeavesFor(Duration.ofSeconds(number % 50)),
        () -> origin.conduct = PlainPeer.Conduct.STALLS,
        () -> origin.conduct = PlainPeer.Conduct.LIES,
        () -> neighbour("staller" + number).holding(blocks).conduct = PlainPeer.Conduct.STALLS,
        () -> neighbour("liar" + number).holding(blocks).conduct = PlainPeer.Conduct.LIES,
        () -> {
          PlainPeer impostor = neighbour("impostor" + number);
          blocks.forEach(each -> impostor.tell(Want.have(each.cid, Marks.CLAIM)));
        },
        () -> IntStream.range(0, 60).forEach(i -> crowdLooksUp(Content.raw(-number - i, 9))),
        () -> {
          cache.hostFails = true;
          network.after(Duration.ofSeconds(number % 10), () -> cache.hostFails = false);
        });
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
