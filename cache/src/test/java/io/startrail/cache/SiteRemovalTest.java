package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Options;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SiteRemovalTest extends SwarmCase {
  private final Content shared = Content.raw(2, 5000);
  private final Content kept = Content.directory(shared);
  private final Content removed = Content.directory(shared, block);
  private int readers;

  @BeforeEach
  void publish() {
    origin.holding(block, shared, kept, removed);
  }

  /** Asks in every way that a stranger can, and checks that all of them agree. */
  private boolean isServed(Content wanted) {
    PlainPeer reader = neighbour("reader" + readers++);
    reader.want(wanted);
    CompletableFuture<Read> overHttp = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(
            wanted.cid, wanted.cid, wanted.cid, InetAddress.getLoopbackAddress(), false),
        overHttp);
    network.run(1);
    boolean served = reader.received().contains(wanted.cid);
    assertThat(overHttp.getNow(null).status())
        .isEqualTo(served ? Read.Status.OK : Read.Status.NOT_HELD);
    assertThat(cache.gate.provides(wanted.key().toBytes())).isEqualTo(served);
    return served;
  }

  private void followBothAndRemoveOne() {
    cache.follow(kept, removed);
    network.run(10);
    assertThat(isServed(removed)).isTrue();
    cache.follow(kept);
    network.run(2);
    cache.provided.clear();
  }

  @Test
  void withSitesOnlyARemovedSiteIsNeitherServedNorAnnouncedAlsoAfterARestart() {
    cache.set(Options.SITES_ONLY, "true");
    followBothAndRemoveOne();

    for (int start = 0; start < 2; start++) {
      assertThat(List.of(removed, block)).noneMatch(this::isServed);
      assertThat(List.of(kept, shared)).allMatch(this::isServed);
      network.skip(Duration.ofHours(23));
      crowdLooksUp(removed);
      network.run(10);
      assertThat(cache.provided).contains(kept.key()).doesNotContain(removed.key(), block.key());
      cache.restart();
      network.run(2);
    }
  }

  @Test
  void aSiteThatWasRemovedByMistakeComesBackWithoutItsPublisher() {
    cache.set(Options.SITES_ONLY, "true");
    followBothAndRemoveOne();
    cache.hangUp(origin);

    cache.follow(kept, removed);
    network.run(2);

    assertThat(cache.stats.sites()).allMatch(site -> site.state() == SiteReport.State.WHOLE);
    assertThat(List.of(removed, block)).allMatch(this::isServed);
  }

  @Test
  void otherContentIsServedExactlyWhileSitesOnlyIsOff() {
    followBothAndRemoveOne();
    assertThat(isServed(block)).isTrue();

    cache.set(Options.SITES_ONLY, "true");
    network.run(2);
    assertThat(isServed(block)).isFalse();

    cache.set(Options.SITES_ONLY, "false");
    network.run(2);
    assertThat(isServed(block)).isTrue();
  }

  @Test
  void removingASiteLeavesAnothersFetchesOfTheSameRootRunning() {
    origin.blockDelay = Duration.ofSeconds(1);
    String staying = "/ipfs/" + removed.cid + "/a";
    cache.follow(new String[] {removed.cid.toString(), staying});
    network.run(0.5);

    cache.follow(new String[] {staying});
    network.run(5);

    assertThat(cache.stats.get(Event.FETCH_CANCELLED)).isZero();
    assertThat(cache.caches(shared)).isTrue();
    assertThat(cache.caches(block)).isFalse();
  }
}
