package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.Served.Traffic;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageReport.PathReads;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Which site and path a reader is counted for. Sums over all days, as a test may span midnight. */
class UsageCounterTest extends SwarmCase {
  private final List<Content> leaves = Content.leaves(3, 1000);
  private final Content film = Content.file(leaves);
  private final Content inner = Content.directory(film);
  private final Content site = Content.directory(block, inner);
  private String name = "/ipfs/" + site.cid;

  @BeforeEach
  void follow() {
    origin.holding(leaves).holding(film, inner, block, site);
    cache.follow(site);
    network.run(5);
  }

  private UsageReport report() {
    return cache.parts.usage.report(name);
  }

  private long bytesOverHttp() {
    return report().days().stream().map(Served::http).mapToLong(Traffic::bytes).sum();
  }

  private IntConsumer respond(Content root, String path, Content file, boolean isRead) {
    InetAddress client = InetAddress.getLoopbackAddress();
    return cache.parts.responses.add(
        new GatewayResponse(root.cid, null, path, file.cid, client, isRead));
  }

  private void readByBitswap(Content... blocks) {
    for (Content next : blocks) {
      first.want(next);
      network.run(1);
    }
  }

  @Test
  void overBitswapAFileIsReadOnceWithItsFirstBlockAndADirectoryNever() {
    readByBitswap(site, inner, film, leaves.get(0), leaves.get(1), block);

    assertThat(report().paths())
        .containsExactly(new PathReads("/a", 1, 0, true), new PathReads("/b/a", 1, 0, true));
    assertThat(report().days().stream().mapToLong(day -> day.bitswap().bytes()).sum())
        .isEqualTo(cache.stats.get(Event.SERVED_BYTES));
    assertThat(bytesOverHttp()).isZero();
  }

  @Test
  void pathsAndDirectoriesAreKnownAgainAfterARestart() {
    readByBitswap(film);
    cache.parts.finish();
    cache.restart();
    network.run(5);

    readByBitswap(site, inner, film);

    assertThat(report().paths()).containsExactly(new PathReads("/b/a", 2, 0, true));
  }

  @Test
  void overHttpAFileHasItsPathByWhicheverCidItIsAskedFor() {
    respond(site, "/b/a", film, true).accept(1000);
    respond(site, "/b/a", film, false).accept(200);
    respond(inner, "/a", film, true).accept(30);
    respond(film, "", film, true).accept(4);
    respond(leaves.get(0), "", leaves.get(0), true);
    respond(site, "/b", inner, true);
    respond(Content.raw(9, 9), "", Content.raw(9, 9), true).accept(50_000);
    cache.work();

    assertThat(report().paths()).containsExactly(new PathReads("/b/a", 0, 3, true));
    assertThat(bytesOverHttp()).isEqualTo(1234);
    assertThat(cache.stats.get(Event.SERVED_BYTES)).isEqualTo(51_234);
  }

  @Test
  void aSiteThatIsPartOfADagHasPathsBelowItsOwnTop() {
    name += "/b";
    cache.follow(new String[] {name});
    network.run(5);

    readByBitswap(film);
    respond(site, "/b/a", film, true);
    cache.work();

    assertThat(report().paths()).containsExactly(new PathReads("/a", 1, 1, true));
  }

  @Test
  void noByteIsLostWhileThreadsSendAndTheLoopCounts() {
    Runnable client =
        () -> {
          for (int i = 0; i < 2000; i++) {
            IntConsumer body = respond(site, "/a", block, true);
            for (int piece = 0; piece < 50; piece++) {
              body.accept(1);
            }
          }
        };
    CompletableFuture<?>[] clients =
        Stream.generate(() -> CompletableFuture.runAsync(client, task -> new Thread(task).start()))
            .limit(4)
            .toArray(CompletableFuture[]::new);
    while (!CompletableFuture.allOf(clients).isDone()) {
      cache.parts.responses.drain();
    }
    cache.work();

    assertThat(bytesOverHttp()).isEqualTo(400_000);
    assertThat(report().paths()).containsExactly(new PathReads("/a", 0, 8000, true));
  }

  @Test
  void aRemovedSiteComesBackWithNoHistory() {
    readByBitswap(block);
    assertThat(report().paths()).hasSize(1);

    cache.follow(inner).follow(site);

    assertThat(report().paths()).isEmpty();
  }
}
