package io.startrail.cache.usage;

import static io.startrail.cache.usage.Protocol.BITSWAP;
import static io.startrail.cache.usage.Protocol.HTTP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.Served.Traffic;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageReport.PathReads;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.PrivateFiles;
import io.startrail.cache.store.StateFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UsageTest {
  private static final String SITE = "/ipns/example.org";
  private static final Instant MIDNIGHT = Instant.parse("2030-05-06T00:00:00Z");

  private final List<String> log = new ArrayList<>();
  private final LiveSettings settings = new LiveSettings(Settings.DEFAULTS, true);
  private Instant now = MIDNIGHT.plus(Duration.ofHours(10));
  private long nanos;
  private final Loop loop = new Loop(() -> nanos, failure -> log.add(failure.toString()));
  private CacheDirectory directory;
  private Usage usage;

  @BeforeEach
  void open(@TempDir Path repo) throws IOException {
    directory = CacheDirectory.open(repo);
    start();
  }

  @AfterEach
  void close() throws IOException {
    directory.close();
    assertThat(log).isEmpty();
  }

  private void start() {
    StateFiles files = new StateFiles(new Disk(loop, Runnable::run, Runnable::run), directory);
    usage = new Usage(loop, settings, new CacheLog(settings, log::add), files, () -> now);
    usage.follow(Set.of(SITE), true);
  }

  private void restart() {
    usage.finish();
    start();
  }

  private void pass(Duration time) {
    now = now.plus(time);
    nanos += time.abs().toNanos();
    loop.turn(() -> {}, usage::tick);
  }

  private static PeerId reader(int number) {
    return new PeerId(HashFunction.SHA2_256.hash(ByteBuffer.allocate(4).putInt(number).array()));
  }

  private Served today() {
    usage.tick();
    return usage.today().ofSite(SITE);
  }

  private Path file() {
    return directory.path().resolve("usage");
  }

  private static Traffic exactly(int readers, long bytes) {
    return new Traffic(readers, false, bytes);
  }

  @Test
  void countsEachProtocolApartAndTheNodeWithWhatIsOfNoSite() {
    usage.onSent(BITSWAP, reader(1), 100, SITE);
    usage.onSent(BITSWAP, reader(1), 20, SITE);
    usage.onSent(HTTP, reader(2), 3, SITE);
    usage.onSent(HTTP, reader(3), 4000, null);

    assertThat(today()).isEqualTo(new Served(MIDNIGHT, exactly(1, 120), exactly(1, 3)));
    assertThat(usage.today().node())
        .isEqualTo(new Served(MIDNIGHT, exactly(1, 120), exactly(2, 4003)));
  }

  @Test
  void aReaderCountsOnceInEachHourAndOnceInEachDay() {
    for (int hours : new int[] {0, 2, 12}) {
      pass(Duration.ofHours(hours));
      usage.onSent(HTTP, reader(1), 10, SITE);
    }

    UsageReport report = usage.report(SITE);
    assertThat(report.days()).map(Served::http).containsExactly(exactly(1, 20), exactly(1, 10));
    assertThat(report.hours()).hasSize(24);
    assertThat(report.hours())
        .filteredOn(hour -> hour.http().equals(exactly(1, 10)))
        .map(hour -> Duration.between(MIDNIGHT, hour.start()).toHours())
        .containsExactly(10L, 12L, 24L);
  }

  @Test
  void aReaderBeforeAndAfterARestartCountsOnce() throws IOException {
    usage.onSent(HTTP, reader(1), 10, SITE);
    usage.onRead(HTTP, SITE, "/é");
    UsageReport before = usage.report(SITE);
    restart();
    assertThat(usage.report(SITE)).isEqualTo(before);

    usage.onSent(HTTP, reader(1), 5, SITE);

    assertThat(today().http()).isEqualTo(exactly(1, 15));
    assertThat(usage.bytesSinceStart(SITE)).isEqualTo(5);
    assertThat(PrivateFiles.isPrivate(file())).isTrue();
  }

  @Test
  void aCrashLosesOnlyTheLastMinute() {
    usage.onSent(HTTP, reader(1), 10, SITE);
    pass(Duration.ofMinutes(1));
    usage.onSent(HTTP, reader(2), 10, SITE);
    pass(Duration.ofSeconds(59));

    start();

    assertThat(today().http()).isEqualTo(exactly(1, 10));
  }

  @Test
  void afterMidnightTheFileHasNoTraceOfWhoRead() throws IOException {
    for (int i = 0; i < 500; i++) {
      usage.onSent(HTTP, reader(i), 1, SITE);
    }
    usage.onRead(HTTP, SITE, "/a");
    pass(Duration.ofMinutes(1));
    assertThat(Files.size(file())).isGreaterThan(500 * Integer.BYTES);
    long secret = Histories.decode(Files.readAllBytes(file())).secret();

    pass(Duration.ofHours(14));

    assertThat(Files.size(file())).isLessThan(500);
    assertThat(Histories.decode(Files.readAllBytes(file())).secret()).isNotEqualTo(secret);
    assertThat(today().http()).isEqualTo(Traffic.NONE);
    assertThat(usage.report(SITE).pathsToday()).isEmpty();
    assertThat(usage.report(SITE).paths()).containsExactly(new PathReads("/a", 0, 1, true));
  }

  @Test
  void readersAreExactUpToTheStatedNumberAndMarkedAsEstimatesBeyond() {
    int exact = usage.report(SITE).exactReaders();
    Series series = new Series();
    for (int i = 1; i <= 50_000; i++) {
      series.add(0, reader(i).multihash().fingerprint(1), 1, exact);
      assertThat(series.in(0).readersEstimated()).isEqualTo(i > exact);
      assertThat(series.in(0).readers()).isCloseTo(i, within(i > exact ? i / 10 : 0));
    }
    assertThat(series.heapBytes()).isLessThan(5000);
  }

  @Test
  void aSiteLosesItsHistoryOnlyWhenItIsKnownToBeRemoved() {
    usage.onSent(HTTP, reader(1), 10, SITE);

    usage.follow(Set.of(), false);
    assertThat(today().http()).isEqualTo(exactly(1, 10));
    usage.follow(Set.of(), true);
    restart();

    assertThat(today().http()).isEqualTo(Traffic.NONE);
    assertThat(usage.today().node().http()).isEqualTo(exactly(1, 10));
  }

  @Test
  void aClockThatWasWrongForAWhileLosesNoBytes() {
    usage.onSent(HTTP, reader(1), 10, SITE);
    pass(Duration.ofDays(-20_000));
    usage.onSent(HTTP, reader(1), 500, SITE);
    pass(Duration.ofDays(20_000));
    usage.onSent(HTTP, reader(1), 1, SITE);

    assertThat(today().http()).isEqualTo(new Traffic(1, true, 11));
  }

  @Test
  void onlySoManyDaysAreKept() {
    for (int day = 0; day < 500; day++) {
      pass(Duration.ofDays(1));
      usage.onSent(BITSWAP, reader(day), 7, SITE);
    }

    assertThat(usage.report(SITE).days())
        .hasSize(Detail.FULL.days() + 1)
        .allMatch(day -> day.bitswap().equals(exactly(1, 7)));
    assertThat(usage.heapBytes()).isLessThan(40_000);
  }

  @Test
  void hundredsOfBusySitesGiveUpDetailToStayInTheirShare() {
    settings.use(Settings.DEFAULTS.with(Options.MEMORY, "64MiB"));
    Set<String> sites = new HashSet<>(Set.of(SITE));
    for (int i = 0; i < 512; i++) {
      sites.add("/ipfs/" + i);
    }
    usage.follow(sites, true);
    for (int i = 0; i < 300; i++) {
      PeerId reader = reader(i);
      for (String site : sites) {
        usage.onSent(HTTP, reader, 1, site);
        usage.onRead(HTTP, site, "/" + i);
      }
      usage.tick();
      assertThat(usage.heapBytes()).isLessThanOrEqualTo(settings.memory().bytes(Share.USAGE));
    }

    assertThat(today().http().bytes()).isEqualTo(300);
    assertThat(today().http().readersEstimated()).isTrue();
    assertThat(usage.report(SITE).exactReaders()).isLessThan(300);

    usage.follow(Set.of(SITE), true);
    for (Detail step : Detail.STEPS) {
      pass(Duration.ofHours(step.equals(Detail.FULL) ? 2 : 1));
    }
    assertThat(usage.report(SITE).exactReaders()).isEqualTo(Detail.FULL.readers());
  }

  @Test
  void aDamagedFileIsReportedAndCountingStartsAfresh() throws IOException {
    usage.onSent(HTTP, reader(1), 10, SITE);
    usage.finish();
    byte[] bytes = Files.readAllBytes(file());
    bytes[bytes.length / 2] ^= 1;
    Files.write(file(), bytes);

    start();

    assertThat(today().http()).isEqualTo(Traffic.NONE);
    assertThat(log).singleElement().asString().contains("usage history", "checksum is wrong");
    log.clear();
  }
}
