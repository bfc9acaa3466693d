package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CarFetchesTest extends HttpCase {
  private final List<Content> files = Content.leaves(400, 5000);
  private final long siteBytes = 400 * 5000;

  @Test
  void aTreeOfSmallFilesCostsTwoRequests() {
    Content root = treeOf(files, 10);
    followAt(root, gateway.url);
    network.run(3);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(gateway.requests).hasSize(2);
    assertThat(cache.stats.get(Event.FETCHED_BYTES)).isEqualTo(gateway.bytesSent);
  }

  @Test
  void aDirectoryLargerThanTheMemoryPassesThroughInOneCar() {
    cache.set(Options.MEMORY, "8MiB").set(Options.FETCH_RATE, "200kB");
    followAt(directoryOf(files), gateway.url);
    network.run(3);
    assertThat(gateway.bytesSent - cache.stats.get(Gauge.CACHE_BYTES)).isLessThan(300_000);

    network.run(12);
    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(gateway.requests).hasSize(2);
  }

  @Test
  void aTreeLargerThanTheMemoryStillTakesFewRequestsAndFewBytesTwice() {
    cache.set(Options.MEMORY, "8MiB");
    followAt(treeOf(files, 10), gateway.url);
    network.run(10);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(gateway.requests).hasSizeLessThan(120);
    assertThat(gateway.bytesSent).isLessThan(siteBytes * 5 / 4);
  }

  @Test
  void anUpdateFetchesOnlyWhatHasChanged() {
    followAt(treeOf(files, 10), gateway.url);
    network.run(3);
    long before = gateway.bytesSent;

    List<Content> changed = new ArrayList<>(files);
    IntStream.of(5, 50, 150, 250).forEach(at -> changed.set(at, Content.raw(at, 5000)));
    followAt(treeOf(changed, 10), gateway.url);
    network.run(3);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(gateway.bytesSent - before).isLessThan(30_000);
  }

  @Test
  void aDeniedFileThatComesInACarIsNotStored() throws IOException {
    cache.deny(files.get(7));
    followAt(directoryOf(files), gateway.url);
    network.run(3);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(cache.stats.get(Event.GATEWAY_SENT_CAR)).isOne();
    assertThat(cache.caches(files.get(7))).isFalse();
  }

  @Test
  void anEndlessCarOfOtherBlocksIsCutOffAndNoneIsKept() {
    gateway.strays = Stream.generate(() -> block).iterator();
    followAt(directoryOf(files), gateway.url);
    network.run(5);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(cache.caches(block)).isFalse();
    assertThat(gateway.requests).filteredOn(CompletableFuture::isCancelled).hasSize(1);
    assertThat(gateway.bytesSent).isLessThan(siteBytes + 2_500_000);
  }

  @Test
  void aGatewayWithoutCarsIsAskedForOneAndThenForBlocks() {
    gateway.servesCars = false;
    followAt(treeOf(files, 10), gateway.url);
    network.run(5);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(cache.stats.get(Event.GATEWAY_FAILED)).isOne();
  }

  private Content directoryOf(List<Content> entries) {
    Content directory = Content.directory(entries.toArray(Content[]::new));
    gateway.holding(entries).holding(List.of(directory));
    return directory;
  }

  private Content treeOf(List<Content> all, int filesEach) {
    return directoryOf(
        IntStream.range(0, all.size() / filesEach)
            .mapToObj(at -> directoryOf(all.subList(at * filesEach, (at + 1) * filesEach)))
            .toList());
  }
}
