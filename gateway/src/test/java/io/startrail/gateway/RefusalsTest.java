package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.startrail.bitswap.Cid;
import io.startrail.gateway.Unavailable.Reason;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Content that cannot or may not be served, and clients that do not take it. */
class RefusalsTest extends OnAGateway {
  private final Cid first = dags.raw("first");
  private final Cid second = dags.raw("second");
  private final Cid file = dags.fileNode("", List.of(first, second), List.of(5L, 6L));
  private final Cid docs = dags.directory(Map.of("index.html", file, "a.txt", first));
  private final Cid root = dags.directory(Map.of("docs", docs));

  @Test
  void aSignIsNoDigitOfAnEscape() {
    assertThat(get("/ipfs/bafkqaaa/%-0/..").summary())
        .isEqualTo("400 the path has a broken percent escape\n");
  }

  @Test
  void eachReasonHasItsStatusAndIsNotCached() {
    Map.of(
            Reason.NOT_HELD, 404,
            Reason.NOT_FOUND, 502,
            Reason.UNVERIFIABLE, 501,
            Reason.DENIED, 410,
            Reason.REFUSED, 403,
            Reason.BUSY, 503,
            Reason.TIMED_OUT, 504)
        .forEach(
            (reason, status) -> {
              source.fail(first, reason);
              Reply reply = get("/ipfs/" + file);
              assertThat(reply.status()).isEqualTo(status);
              assertThat(reply.headers()).containsEntry("Cache-Control", "no-store");
              assertThat(reply.headers().containsKey("Retry-After")).isEqualTo(status > 501);
            });
  }

  @Test
  void onlyIfCachedForbidsAFetch() {
    source.fail(file, Reason.NOT_HELD);
    assertThat(get("/ipfs/" + file, "Cache-Control: only-if-cached").status()).isEqualTo(412);
    assertThat(get("/ipfs/" + first, "Cache-Control: only-if-cached").status()).isEqualTo(200);
    assertThat(source.reads).hasSize(2).allMatch(ContentSource.Ask::cachedOnly);
  }

  @Test
  void aLaterFailureCutsTheResponseAndARangeAvoidsIt() {
    source.fail(second, Reason.DENIED);
    Reply cut = ask("GET /ipfs/" + file + " HTTP/1.1");
    assertThat(cut.headers()).containsEntry("Content-Length", "11");
    assertThat(cut.text()).isEqualTo("first");
    assertThat(ask("GET /ipfs/" + file + "?format=car HTTP/1.1").text()).endsWith("first\r\n");
    assertThat(get("/ipfs/" + file, "Range: bytes=0-4").summary()).isEqualTo("206 first");
  }

  @Test
  void aCutBodyWithNoLengthDoesNotLookWholeToAnOldProxy() {
    source.fail(second, Reason.NOT_FOUND);
    assertThatThrownBy(() -> ask("GET /ipfs/" + file + "?format=car HTTP/1.0"))
        .hasRootCauseInstanceOf(SocketException.class);
  }

  @Test
  void aFileWhoseSizesLieIsABadGateway() {
    assertThat(get("/ipfs/" + dags.fileNode("", List.of(first), List.of(4L))).summary())
        .startsWith("502")
        .contains("has 5 bytes, not the 4 claimed");
  }

  @Test
  void noSpellingGetsPastAPathRule() {
    source.sites.put("site.test", new ContentSource.Site(root, "", Duration.ZERO));
    for (String rule : List.of(root + "/docs/a.txt", docs + "/a.txt", first + "/")) {
      source.deniedPaths.add(rule);
      for (String path :
          List.of("/docs/a.txt", "//docs/./x/../a%2Etxt/", "/docs%2Fa.txt?format=car")) {
        assertThat(get("/ipfs/" + root + path).status()).as(rule + path).isEqualTo(410);
        assertThat(get(path, "Host: site.test").status()).isEqualTo(410);
      }
      source.deniedPaths.clear();
    }
    source.sites.put("denied.test", new ContentSource.Site(null, "", Duration.ZERO));
    source.deniedPaths.add("denied.test/");
    assertThat(get("/ipns/denied.test/docs/").status()).isEqualTo(410);
    source.deniedPaths.add("site.test/docs/index.html");
    assertThat(get("/ipns/site.test/docs/").status()).isEqualTo(410);
    assertThat(get("/ipfs/" + root + "/docs/").status()).isEqualTo(200);
  }

  @Test
  void aClientThatLeavesCancelsItsRead() throws IOException {
    CompletableFuture<byte[]> never = new CompletableFuture<>();
    source.scripted.put(first, never);
    Socket client = send("GET /ipfs/" + file + " HTTP/1.1");
    await().until(() -> source.reads.size() == 2);
    client.close();
    await().until(never::isCancelled);
  }

  @Test
  void linksThatWaitForABlockCountAsMemory() throws IOException {
    source.scripted.put(first, new CompletableFuture<>());
    Cid wide =
        dags.fileNode("", Collections.nCopies(40_000, first), Collections.nCopies(40_000, 5L));
    try (Socket client = send("GET /ipfs/" + wide + " HTTP/1.1")) {
      client.setSoTimeout(30_000);
      assertThat(client.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void aVeryDeepFileNeedsNoStack() {
    Cid deep = first;
    for (int i = 0; i < 20_000; i++) {
      deep = dags.fileNode("", List.of(deep), List.of(5L));
    }
    assertThat(get("/ipfs/" + deep).summary()).isEqualTo("200 first");
  }

  @Test
  void aTerabyteIsReadOnlyAsFarAsItsClientTakesIt() throws IOException {
    Cid huge = dags.put(Cid.RAW, noise(1 << 20));
    for (long size = 1 << 20; size < 1L << 40; size <<= 10) {
      huge = dags.fileNode("", Collections.nCopies(1024, huge), Collections.nCopies(1024, size));
    }
    try (Socket client = send("GET /ipfs/" + huge + " HTTP/1.1")) {
      client.getInputStream().skipNBytes(2 << 20);
      assertThat(get("/ipfs/" + huge, "Range: bytes=-1").body()).hasSize(1);
    }
    await().until(() -> server.connections() == 0);
    assertThat(source.reads).hasSizeLessThan(100);
  }

  @Test
  void moreStalledClientsThanMemoryAllGetTheirBytes() throws IOException {
    Cid big = dags.file(noise(8 << 20), 2 << 20, 4);
    List<String> targets = List.of("/ipfs/" + big, "/ipfs/" + big + "?format=car");
    List<Socket> clients = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      clients.add(send("GET " + targets.get(i % 2) + " HTTP/1.0"));
    }
    await().until(() -> traffic.responsesByStatus().equals(Map.of(200, 8L)));
    List<ByteBuffer> bodies = new ArrayList<>();
    for (Socket client : clients) {
      try (client) {
        bodies.add(ByteBuffer.wrap(Reply.from(client).body()));
      }
    }
    for (int i = 0; i < 8; i++) {
      byte[] expected = i % 2 == 0 ? noise(8 << 20) : get(targets.get(1)).body();
      assertThat(bodies.get(i).mismatch(ByteBuffer.wrap(expected))).isEqualTo(-1);
    }
  }
}
