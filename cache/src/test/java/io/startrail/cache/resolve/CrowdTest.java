package io.startrail.cache.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.resolve.NameAnswer.Status;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The bounds on what many askers, or one with many names, can cause. */
class CrowdTest extends ResolverCase {
  /** Hosts of one network share their first 64 bits. */
  private static InetAddress client(int network, int host) throws UnknownHostException {
    return InetAddress.getByName("2001:db8:0:%x::%x".formatted(network, host));
  }

  private CompletableFuture<NameAnswer<Destination>> askSilent(String label, InetAddress client) {
    var unused = answerOf(label);
    return resolver.resolve(domain(label), client);
  }

  @Test
  void askersShareOneLookupWhichOutlastsThoseWhoLeave() {
    var askers =
        Stream.generate(() -> askSilent("a", CLIENT)).limit(SharedLookups.MOST_ASKERS).toList();
    assertThat(atOnce(askSilent("a", CLIENT)).status()).isEqualTo(Status.BUSY);
    settle();
    askers.get(0).cancel(false);
    inDns("a", "dnslink=/ipfs/" + FIRST, 60);
    settle();
    assertThat(askers.stream().skip(1)).allMatch(one -> atOnce(one).status() == Status.FOUND);
    assertThat(lookups).isEqualTo(1);
  }

  @Test
  void slowNamesFillAClientsRoomAndThenAllClientsButNotTheOperators() throws Exception {
    for (int i = 0; i < LookupQuotas.AT_ONCE; i++) {
      int network = i / LookupQuotas.AT_ONCE_PER_CLIENT;
      assertThat(askSilent("n" + i, client(network, i))).isNotDone();
      if (i >= LookupQuotas.AT_ONCE_PER_CLIENT) {
        assertThat(atOnce(askSilent("more", client(0, i))).status()).isEqualTo(Status.BUSY);
      }
    }
    assertThat(resolve(domain("a")).status()).isEqualTo(Status.BUSY);
    assertThat(settled(resolver.resolve(domain("b"), null)).status()).isEqualTo(Status.NO_RECORD);
    pass(LinkLookup.PATIENCE.toSeconds());
    assertThat(resolve(domain("a")).status()).isEqualTo(Status.NO_RECORD);
  }

  @Test
  void aClientAndAllClientsHaveARateWhichKeptAnswersDoNotUse() throws Exception {
    IntStream.range(0, 100).forEach(i -> resolve(domain("n" + i)));
    assertThat(lookups).isEqualTo(LookupQuotas.PER_MINUTE_PER_CLIENT);
    assertThat(resolve(domain("n0")).status()).isEqualTo(Status.NO_RECORD);
    for (int i = 0; i < 1000; i++) {
      settled(resolver.resolve(domain("m" + i), client(i, 1)));
    }
    assertThat(lookups).isEqualTo(LookupQuotas.PER_MINUTE);
    pass(1);
    assertThat(resolve(domain("n99")).status()).isEqualTo(Status.NO_RECORD);
  }

  @Test
  void madeUpNamesPushOutOnlyEachOther() {
    KeptAnswers kept = new KeptAnswers(() -> 0, () -> Instant.EPOCH, 20_000);
    kept.put(KEY, Link.of(record("/ipfs/" + FIRST, 1, 100, 60), Duration.ofDays(1), Instant.EPOCH));
    for (int i = 0; i < 100; i++) {
      kept.put(domain("n" + i), new NameAnswer<>(Status.NO_RECORD, null, Duration.ofDays(1), ""));
    }
    assertThat(kept.fresh(domain("n0"))).isNull();
    assertThat(List.of(KEY, domain("n99"))).allMatch(name -> kept.fresh(name) != null);
  }

  @Test
  void aStoppedCacheAnswersThatItIsBusy() {
    var waiting = askSilent("a", CLIENT);
    settle();
    loop.stop();
    loop.run(() -> {}, () -> {});
    assertThat(atOnce(waiting).status()).isEqualTo(Status.BUSY);
    assertThat(atOnce(askSilent("b", CLIENT)).status()).isEqualTo(Status.BUSY);
  }
}
