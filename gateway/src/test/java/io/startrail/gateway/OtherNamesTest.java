package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.bitswap.Cid;
import io.startrail.gateway.Unavailable.Reason;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Names that are not followed, and their records. */
class OtherNamesTest extends OnAGateway {
  private final Cid page = dags.raw("hello");
  private final Cid root = dags.directory(Map.of("a.txt", page));
  private final ContentSource.Site site = new ContentSource.Site(root, "", Duration.ofSeconds(90));
  private final Name domain = new Name.Domain("other.test");
  private final SigningKey signer = SigningKey.generate(new Random(1));
  private final Name.Key key = signer.name();

  @BeforeEach
  void fetchOthers() {
    source.fetchesOthers = true;
  }

  @Test
  void anyNameIsServedByPathSubdomainAndOwnDomain() {
    source.others.put(domain, CompletableFuture.completedFuture(site));
    source.others.put(key, CompletableFuture.completedFuture(site));
    assertThat(get(key + "/a.txt").headers()).containsEntry("Cache-Control", "public, max-age=90");
    assertThat(get("/ipns/Other.Test./a.txt").headers())
        .containsEntry("Ipfs-Uri", "ipns://other.test/a.txt");
    assertThat(get("/a.txt", "Host: other-test.ipns.localhost").summary()).isEqualTo("200 hello");
    assertThat(get("/a.txt", "Host: other.test").summary()).isEqualTo("200 hello");
    assertThat(get("/ipfs/" + page, "Host: other.test").status()).isEqualTo(404);
  }

  @Test
  void aRuleForAPathHoldsThroughAnotherNameThatLeadsThere() {
    List<ContentPath> via =
        List.of(ContentPath.of(domain), ContentPath.parse("/ipns/denied.test/www"));
    source.others.put(
        domain,
        CompletableFuture.completedFuture(new ContentSource.Site(root, "", Duration.ZERO, via)));
    source.deniedPaths.add("denied.test/www/a.txt");
    assertThat(get("/ipns/other.test/a.txt").status()).isEqualTo(410);
    assertThat(get("/ipns/other.test/").status()).isEqualTo(200);
    source.deniedPaths.add("other.test/");
    assertThat(get("/ipns/_dnslink.Other.Test./").status()).isEqualTo(410);
  }

  @Test
  void aHostWithNoDnsLinkIsAPathGatewayButOneThatCannotBeLookedUpNowIsNot() {
    assertThat(get("/ipfs/" + page, "Host: other.test").summary()).isEqualTo("200 hello");
    source.others.put(domain, CompletableFuture.failedFuture(new Unavailable(Reason.BUSY)));
    assertThat(get("/ipfs/" + page, "Host: other.test").status()).isEqualTo(503);
  }

  @Test
  void theGatewaysOwnHostsAreNeverLookedUp() {
    source.publicHost = "cache.test";
    source.subdomainParents = List.of("gateway.test");
    for (String host :
        List.of("cache.test", "gateway.test", "localhost", "10.0.0.1:80", "[::1]:80")) {
      assertThat(get("/ipfs/" + page + "?format=raw", "Host: " + host).status()).isEqualTo(200);
    }
    source.fetchesOthers = false;
    assertThat(get("/ipfs/" + page, "Host: other.test").status()).isEqualTo(200);
    assertThat(source.lookups).isEmpty();
  }

  @Test
  void eachFailureSaysWhatIsKnown() {
    assertThat(get("/ipns/other.test").summary())
        .isEqualTo("404 no record was found for /ipns/other.test\n");
    assertThat(get(key.toString()).summary()).startsWith("502 no valid record of " + key);
    source.fetchesOthers = false;
    assertThat(get(key.toString()).summary()).startsWith("404 this gateway does not follow " + key);
  }

  @Test
  void aKeyIsRedirectedToItsUsualSpellingUnlessItIsFollowed() {
    Reply reply = get("/ipns/" + key.id() + "/a.txt?x");
    assertThat(reply.status() + " " + reply.headers().get("Location"))
        .isEqualTo("302 " + key + "/a.txt?x");
    source.sites.put(key.id().toString(), site);
    assertThat(get("/ipns/" + key.id() + "/a.txt").headers())
        .containsEntry("Ipfs-Uri", key.toString().replace("/ipns/", "ipns://") + "/a.txt");
  }

  @Test
  void aClientThatLeavesDuringALookupReadsNothing() throws IOException {
    CompletableFuture<ContentSource.Site> slow = new CompletableFuture<>();
    source.others.put(domain, slow);
    Socket leaves = send("GET /ipns/other.test/a.txt HTTP/1.0");
    await().until(() -> source.lookups.size() == 1);
    leaves.close();
    await().until(() -> server.connections() == 0);
    try (Socket stays = send("GET /ipns/other.test/a.txt HTTP/1.0")) {
      await().until(() -> source.lookups.size() == 2);
      slow.complete(site);
      assertThat(Reply.from(stays).summary()).isEqualTo("200 hello");
    }
    assertThat(source.reads).hasSize(2);
  }

  @Test
  void aKeysRecordIsADownload() {
    IpnsRecord record =
        IpnsRecord.sign(
            signer,
            ContentPath.of(root),
            1,
            Instant.now().plus(Duration.ofDays(1)),
            Duration.ofMinutes(30));
    source.records.put(key, record);
    Reply reply = get(key + "?format=ipns-record");
    assertThat(reply.body()).isEqualTo(record.toBytes());
    assertThat(reply.headers()).containsEntry("Content-Type", "application/vnd.ipfs.ipns-record");
    assertThat(reply.headers().get("Cache-Control")).startsWith("public, max-age=1800");
    assertThat(reply.headers().get("Content-Disposition"))
        .startsWith("attachment")
        .endsWith(".ipns-record");
    assertThat(get(key.toString(), "Accept: application/vnd.ipfs.ipns-record").body())
        .isEqualTo(reply.body());
    for (String other : List.of(key + "/a.txt", "/ipns/other.test", "/ipfs/" + page)) {
      assertThat(get(other + "?format=ipns-record").status()).isEqualTo(400);
    }
  }
}
