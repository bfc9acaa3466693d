package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.site.Publisher.Dag;
import io.startrail.cache.text.Mutations;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VersionLogTest extends World {
  private final ContentPath name = ContentPath.of(publisher.name);
  private SiteCache cache;
  private int sequence;

  @BeforeEach
  void follow() throws IOException {
    cache = cache("cache", "10MB", name.toString());
  }

  private Cid deploy(Dag version) throws IOException {
    publish(version.path(), ++sequence);
    cache.sites.refresh(null);
    run(5);
    return version.cid();
  }

  private Path file() {
    return cache.repo.resolve("startrail/site-history");
  }

  @Test
  void versionsOutlastARestartAndOneThatReturnsMovesToTheTop() throws IOException {
    Dag first = publisher.raw(1000);
    deploy(first);
    Cid second = deploy(publisher.raw(2000));
    deploy(first);
    List<VersionReport> versions = cache.sites.versions(name);
    cache.restart();
    run(5);

    assertThat(cache.sites.versions(name)).isEqualTo(versions);
    assertThat(versions).map(VersionReport::root).containsExactly(first.cid(), second);
    assertThat(versions).map(VersionReport::size).containsExactly(1000L, 2000L);
    assertThat(versions).map(VersionReport::current).containsExactly(true, false);
    assertThat(versions.get(0).time()).isAfter(versions.get(1).time());
  }

  @Test
  void onlyTheLastFewThatBecameReadyAreKept() throws IOException {
    List<Cid> newestFirst = new ArrayList<>();
    for (int i = 0; i <= VersionLog.MOST_VERSIONS; i++) {
      newestFirst.add(0, deploy(publisher.raw(100)));
    }
    publish("/ipfs/" + Cid.ofRaw(new byte[7]), ++sequence);
    skip(TTL);

    assertThat(cache.sites.versions(name))
        .map(VersionReport::root)
        .isEqualTo(newestFirst.subList(0, VersionLog.MOST_VERSIONS));
  }

  @Test
  void aLogThatIsDamagedBeginsAgainWithTheServedVersion() throws IOException {
    Cid served = deploy(publisher.raw(1000));
    String sample = Files.readString(file());
    Random random = new Random(1);
    for (int i = 0; i < 50; i++) {
      Files.write(file(), Mutations.of(sample, random));
      cache.restart();
      run(1);
      assertThat(cache.sites.versions(name).get(0).root()).isEqualTo(served);
    }
  }
}
