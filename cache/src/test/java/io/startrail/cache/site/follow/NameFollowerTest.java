package io.startrail.cache.site.follow;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Settings;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

/** A domain with DNSLink. The tests of whole sites cover IPNS records. */
class NameFollowerTest implements Dns {
  private static final Cid FIRST = Cid.ofRaw(new byte[] {1});
  private static final Cid SECOND = Cid.ofRaw(new byte[] {2});

  private final Map<String, String> links = new HashMap<>();
  private final List<Target> reported = new ArrayList<>();
  private long second;
  private final Loop loop = new Loop(() -> TimeUnit.SECONDS.toNanos(second), Assertions::fail);

  private NameFollower follow(String name, Target saved) {
    return new NameFollower(
        loop,
        new QuietHost("cache"),
        this,
        new DelegatedRouters(
            loop,
            new LiveSettings(Settings.DEFAULTS, true),
            new Stats(seconds -> {}),
            new FakeWeb((delay, answer) -> {})),
        new LookupQueue(loop),
        () -> Instant.ofEpochSecond(second),
        OwnNames.NONE,
        ContentPath.parse(name),
        new NameFollower.Resolution(saved, null, Map.of()),
        reported::add);
  }

  private void run(NameFollower follower, int seconds) {
    for (long end = second + seconds; second < end; second++) {
      for (int idle = 0; idle < 2; ) {
        idle = loop.turn(follower::tick, () -> {}) ? 0 : idle + 1;
      }
    }
  }

  @Test
  void eachAnswerIsReportedAndStandsForItsTtl() {
    links.put("_dnslink.a.example", "/ipns/b.example/docs");
    links.put("_dnslink.b.example", "/ipfs/" + FIRST);
    NameFollower follower = follow("/ipns/a.example/en", null);
    run(follower, 1);
    links.put("_dnslink.b.example", "/ipfs/" + SECOND);
    run(follower, 58);
    assertThat(reported).containsExactly(new Target(FIRST, List.of("docs", "en")));
    assertThat(follower.names()).hasSize(2);
    run(follower, 3);
    assertThat(reported).extracting(Target::root).containsExactly(FIRST, SECOND);
  }

  @Test
  void failuresKeepTheSavedTargetAndTheThirdIsAProblem() {
    Target saved = new Target(FIRST, List.of());
    NameFollower follower = follow("/ipns/a.example", saved);
    run(follower, 5);
    assertThat(follower.problems()).isEmpty();
    run(follower, 2);
    assertThat(follower.problems())
        .singleElement()
        .asString()
        .contains("no server answered", "last known version is kept");
    assertThat(follower.resolution().target()).isEqualTo(saved);
    assertThat(reported).isEmpty();
  }

  @Test
  void aCidIsItsOwnTarget() {
    assertThat(follow("/ipfs/" + SECOND, null).resolution().target())
        .isEqualTo(new Target(SECOND, List.of()));
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    return links.containsKey(name)
        ? completedFuture(new Txt(List.of("dnslink=" + links.get(name)), Duration.ofMinutes(1)))
        : failedFuture(new IOException("no server answered"));
  }

  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    return failedFuture(new IOException("a follower looks up no address"));
  }
}
