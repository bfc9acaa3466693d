package io.startrail.cache.resolve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.resolve.NameAnswer.Status;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Followed;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NameResolverTest extends ResolverCase {
  @Test
  void aChainIsFollowedOnceAndKeptForItsShortestTtl() {
    inDns("a", "dnslink=" + KEY + "/en", 300);
    inDht(record("/ipfs/" + FIRST + "/docs", 1, 9000, 60));

    NameAnswer<Destination> answer = resolve(domain("a"));
    List<ContentPath> via = List.of(ContentPath.of(domain("a")), ContentPath.parse(KEY + "/en"));
    assertThat(answer.value()).isEqualTo(new Destination(FIRST, "/docs/en", via));
    assertThat(answer.ttl()).hasSeconds(60);

    inDht(record("/ipfs/" + SECOND, 2, 9000, 60));
    pass(59);
    assertThat(atOnce(resolver.resolve(domain("a"), CLIENT)).ttl()).hasSeconds(1);
    pass(1);
    assertThat(resolve(domain("a")).value().root()).isEqualTo(SECOND);
    assertThat(lookups).isEqualTo(3);
  }

  @Test
  void aRecordIsGivenWithItsOwnTtlAndNeverPastItsExpiry() {
    IpnsRecord record = record("/ipfs/" + FIRST, 1, 100, 60);
    inDht(record);
    assertThat(settled(resolver.lookUpRecord(KEY, CLIENT)).value()).isEqualTo(record);
    pass(30);
    assertThat(atOnce(resolver.lookUpRecord(KEY, CLIENT)).ttl()).hasSeconds(60);
    pass(65);
    assertThat(resolve(KEY).ttl()).hasSeconds(5);
    pass(5);
    assertThat(resolve(KEY).status()).isEqualTo(Status.FAILED);
    assertThat(resolve(KEY).reason()).contains("its record expired");
  }

  @Test
  void anOlderRecordOrNoneDoesNotRollANameBack() {
    inDht(record("/ipfs/" + SECOND, 2, 9000, 60));
    resolve(KEY);
    inDht(record("/ipfs/" + FIRST, 1, 9000, 60));
    pass(60);
    assertThat(resolve(KEY).value().root()).isEqualTo(SECOND);
    dht = failedFuture(new IOException("no DHT peer answered"));
    pass(60);
    assertThat(resolve(KEY).value().root()).isEqualTo(SECOND);
    assertThat(resolve(KEY).ttl()).hasSeconds(10);
    assertThat(lookups).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"v=spf1 -all, NO_RECORD, 30", "dnslink=/ipfs/nonsense, FAILED, 5"})
  void aDomainWithoutALinkIsRemembered(String txt, Status status, int seconds) {
    inDns("a", txt, 300);
    assertThat(resolve(domain("a")).reason()).startsWith("/ipns/a.example does not resolve: ");
    inDns("a", "dnslink=/ipfs/" + FIRST, 0);
    pass(seconds - 1);
    assertThat(atOnce(resolver.resolve(domain("a"), CLIENT)).status()).isEqualTo(status);
    pass(1);
    assertThat(resolve(domain("a")).ttl()).as("the least TTL").hasSeconds(10);
  }

  @Test
  void noRecordIsToldFromABadRecordAndFromAFailedLookup() {
    assertThat(resolve(KEY).status()).isEqualTo(Status.NO_RECORD);
    dht = completedFuture(List.of(new byte[] {1, 2, 3}));
    pass(30);
    assertThat(resolve(KEY).status()).isEqualTo(Status.FAILED);
    assertThat(resolve(KEY).reason()).contains("its record is not valid");
    dht = new CompletableFuture<>();
    pass(5);
    var unanswered = resolver.resolve(KEY, CLIENT);
    pass(LinkLookup.PATIENCE.toSeconds());
    assertThat(atOnce(unanswered).status()).isEqualTo(Status.FAILED);
    assertThat(atOnce(unanswered).reason()).contains("no answer came in time");

    answerOf("a").completeExceptionally(new IOException("the DNS server said SERVFAIL"));
    assertThat(resolve(domain("a")).status()).isEqualTo(Status.FAILED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSlowServerDoesNotHoldTheFirstAnswerAndItsNewerRecordCountsLater(boolean byRouter) {
    (byRouter ? router().records : fromFastServers)
        .add(record("/ipfs/" + FIRST, 1, 9000, 600).toBytes());
    dht = new CompletableFuture<>();
    var first = resolver.resolve(KEY, CLIENT);
    settle();
    assertThat(first).isNotDone();
    pass(LinkLookup.GRACE.toSeconds());
    assertThat(atOnce(first).value().root()).isEqualTo(FIRST);

    dht.complete(List.of(record("/ipfs/" + SECOND, 2, 9000, 600).toBytes()));
    settle();
    assertThat(atOnce(resolver.resolve(KEY, CLIENT)).value().root()).isEqualTo(SECOND);
  }

  @Test
  void aCircleAndAnEndlessChainFail() {
    inDns("a", "dnslink=/ipns/b.example", 60);
    inDns("b", "dnslink=/ipns/a.example/deeper", 60);
    assertThat(resolve(domain("a")).reason()).contains("circle");
    for (int i = 0; i < 16; i++) {
      inDns("n" + i, "dnslink=/ipns/n" + (i + 1) + ".example", 60);
    }
    inDns("n16", "dnslink=/ipfs/" + FIRST, 60);
    assertThat(resolve(domain("n0")).status()).isEqualTo(Status.FAILED);
    assertThat(resolve(domain("n1")).status()).isEqualTo(Status.FOUND);
  }

  @ParameterizedTest
  @CsvSource({"/ipns/a.example", "/ipns/b.example", "/ipns/b.example/docs"})
  void aNewRuleAnywhereInTheChainDeniesAKeptAnswer(String rule, @TempDir Path repo)
      throws IOException {
    inDns("a", "dnslink=/ipns/b.example/docs", 60);
    inDns("b", "dnslink=/ipfs/" + FIRST, 60);
    assertThat(resolve(domain("a")).status()).isEqualTo(Status.FOUND);

    Files.writeString(
        Files.createDirectories(repo.resolve("denylists")).resolve("a.deny"), rule + "\n" + KEY);
    denylist.use(new DenylistFiles(repo).load().denylist());
    assertThat(atOnce(resolver.resolve(domain("a"), CLIENT)).status()).isEqualTo(Status.DENIED);
    assertThat(atOnce(resolver.lookUpRecord(KEY, null)).status()).isEqualTo(Status.DENIED);
  }

  @Test
  void theOperatorMayLookUpWhatAClientMayNot() {
    inDns("a", "dnslink=/ipfs/" + FIRST, 60);
    set(Options.SITES_ONLY, "true");
    assertThat(resolve(domain("a")).reason()).endsWith("SitesOnly is on");
    set(Options.SITES_ONLY, "false");
    set(Options.GATEWAY_FETCH_OTHERS, "false");
    assertThat(settled(resolver.resolve(domain("a"), null)).status()).isEqualTo(Status.FOUND);
    assertThat(resolve(domain("a")).status()).isEqualTo(Status.NOT_ALLOWED);
    assertThat(atOnce(resolver.lookUpRecord(KEY, CLIENT)).status()).isEqualTo(Status.NOT_ALLOWED);
    set(Options.MODE, "observe");
    assertThat(atOnce(resolver.resolve(domain("b"), null)).status()).isEqualTo(Status.NOT_ALLOWED);
    assertThat(lookups).isEqualTo(1);
  }

  @Test
  void aFollowedNameNeedsNoLookupAndNoPermission() {
    set(Options.GATEWAY_FETCH_OTHERS, "false");
    sites.put(domain("ready"), new Followed(FIRST, "/docs", Duration.ofSeconds(90)));
    sites.put(domain("new"), new Followed(null, "", Duration.ZERO));
    sites.put(domain("denied"), new Followed(null, "", Duration.ZERO, true));
    siteRecords.put(KEY, record("/ipfs/" + SECOND, 1, 100, 60));

    NameAnswer<Destination> ready = atOnce(resolver.resolve(domain("ready"), CLIENT));
    assertThat(ready.value().path()).isEqualTo("/docs");
    assertThat(ready.ttl()).hasSeconds(90);
    assertThat(resolve(domain("new")).status()).isEqualTo(Status.BUSY);
    assertThat(resolve(domain("denied")).status()).isEqualTo(Status.DENIED);
    assertThat(atOnce(resolver.lookUpRecord(KEY, CLIENT)).value()).isEqualTo(siteRecords.get(KEY));
    assertThat(atOnce(resolver.resolve(KEY, null)).value().root()).isEqualTo(SECOND);
    pass(100);
    assertThat(atOnce(resolver.lookUpRecord(KEY, CLIENT)).status()).isEqualTo(Status.FAILED);
    assertThat(lookups).isZero();
  }
}
