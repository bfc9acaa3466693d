package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathGatewayTest extends OnAGateway {
  private final byte[] video = noise(1000);
  private final Cid videoCid = dags.file(video, 100, 3);
  private final Cid page = dags.raw("<p>home");
  private final Cid docs = dags.directory(Map.of("index.html", page, "a+b é.txt", dags.raw("a")));
  private final Cid root = dags.directory(Map.of("docs", docs, "v.webm", videoCid));
  private final String base = "/ipfs/" + root;

  @Test
  void tellsTheSourceOnlyOfContentThatWasSent() {
    get(base + "/v.webm");
    get(base + "/v.webm", "Range: bytes=10-19");
    get(base + "/v.webm", "If-None-Match: \"" + videoCid + "\"");
    ask("HEAD " + base + "/v.webm HTTP/1.0");
    get(base + "/missing");
    Cid page = dags.raw("home");
    get("/ipfs/" + dags.directory(Map.of("index.html", page)) + "/");

    assertThat(source.sent).isEqualTo(Map.of(videoCid, 1010, page, 4));
  }

  @Test
  void servesAFileWithItsHeaders() {
    Reply reply = get(base + "/v.webm");
    assertThat(reply.body()).isEqualTo(video);
    assertThat(reply.headers())
        .containsEntry("Content-Type", "video/webm")
        .containsEntry("Content-Length", "1000")
        .containsEntry("Etag", "\"" + videoCid + "\"")
        .containsEntry("Cache-Control", "public, max-age=29030400, immutable")
        .containsEntry("X-Ipfs-Path", base + "/v.webm")
        .containsEntry("X-Ipfs-Roots", root + "," + videoCid)
        .containsEntry("Access-Control-Allow-Origin", "*");
    assertThat(source.reads).map(ContentSource.Ask::entity).containsOnly(root, videoCid);
    assertThat(source.reads).map(ContentSource.Ask::root).containsOnly(root);
    assertThat(traffic.bytes()).isEqualTo(1000);
    assertThat(traffic.responsesByStatus()).isEqualTo(Map.of(200, 1L));
    assertThat(get("/ipfs/" + Cid.ofRaw(new byte[0])).summary()).isEqualTo("200 ");
    assertThat(get(base + "/docs/a+b%20%C3%A9.txt").summary()).isEqualTo("200 a");
    assertThat(get("/ipfs/" + dags.fileNode("", List.of(), List.of())).summary()).isEqualTo("200 ");
  }

  @Test
  void headAndAMatchingEtagReadNoPartOfTheFile() {
    assertThat(ask("HEAD " + base + "/v.webm HTTP/1.0").headers())
        .containsEntry("Content-Length", "1000");
    for (String tags : List.of("*", "W/\"" + videoCid + "\"", "\"x\", \"" + videoCid + "\"")) {
      assertThat(get(base + "/v.webm", "If-None-Match: " + tags).summary()).isEqualTo("304 ");
    }
    assertThat(source.reads).map(ContentSource.Ask::block).containsOnly(root, videoCid);
    assertThat(get(base + "/v.webm", "If-None-Match: \"" + videoCid + ".raw\"").status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0-0|0|1",
        "250-649|250|650",
        "990-|990|1000",
        "-10|990|1000",
        "-5000|0|1000",
        "5-99999999999999999999999|5|1000",
        "2000-2001, 7-8, 20-30|7|9"
      })
  void servesARange(String span, int from, int to) {
    Reply reply = get(base + "/v.webm", "Range: bytes=" + span);
    assertThat(reply.status()).isEqualTo(206);
    assertThat(reply.headers())
        .containsEntry("Content-Range", "bytes " + from + "-" + (to - 1) + "/1000");
    assertThat(reply.body()).isEqualTo(Arrays.copyOfRange(video, from, to));
  }

  @Test
  void ignoresOrRefusesOtherRanges() {
    String path = base + "/v.webm";
    for (String ignored : List.of("bytes=9-2", "bytes=", "bytes=a-b", "items=1-2")) {
      assertThat(get(path, "Range: " + ignored).body()).isEqualTo(video);
    }
    assertThat(get(path, "Range: bytes=1-2", "If-Range: \"old\"").body()).isEqualTo(video);
    assertThat(get(path, "Range: bytes=1-2", "If-Range: \"" + videoCid + "\"").body()).hasSize(2);
    for (String outside : List.of("bytes=1000-", "bytes=-0", "bytes=9999999999999999999999-")) {
      for (String query : List.of("", "?format=raw")) {
        Reply reply = get(path + query, "Range: " + outside);
        assertThat(reply.status()).isEqualTo(416);
        assertThat(reply.headers().get("Content-Range")).startsWith("bytes */");
      }
    }
  }

  @Test
  void aDirectoryRedirectsAndThenGivesItsIndex() {
    assertThat(get(base + "/docs?x=1").headers()).containsEntry("Location", base + "/docs/?x=1");
    assertThat(get(base + "/docs/").summary()).isEqualTo("200 <p>home");
    assertThat(get(base + "/docs/").headers()).containsEntry("Content-Type", "text/html");
    assertThat(get(base, "Service-Worker: script").status()).isEqualTo(400);
  }

  @Test
  void listsEveryEntryOfAShardedDirectoryWithoutReadingThem() {
    Map<String, Cid> entries = new HashMap<>();
    for (int i = 0; i < 2000; i++) {
      entries.put("file-" + i, page);
    }
    for (Cid directory : List.of(dags.sharded(entries), dags.directory(entries))) {
      String listing = get("/ipfs/" + directory + "/").text();
      assertThat(listing.lines().filter(line -> line.contains("\">file-")).distinct())
          .hasSize(2000);
      assertThat(listing).endsWith("</html>\n");
    }
    assertThat(source.reads).map(ContentSource.Ask::block).doesNotContain(page);
    assertThat(get("/ipfs/" + dags.directory(Map.of()) + "/").text()).endsWith("</html>\n");
  }

  @Test
  void namesStayText() {
    String name = "\"><img src=x>\r\nSet-Cookie: a";
    Cid inner = dags.directory(Map.of(name, page, "javascript:x", page, "//a.test", page));
    String path = "/ipfs/" + dags.directory(Map.of(name, inner)) + "/" + Escapes.url(name);

    Reply listing = get(path + "/");
    assertThat(listing.text())
        .contains("&#60;img src=x&#62;", "/javascript%3Ax\"", "<td>//a.test<td>")
        .doesNotContain("<img");
    assertThat(listing.headers().get("Content-Security-Policy")).startsWith("default-src 'none'");
    Reply download = get("/ipfs/" + page + "?download=true&filename=%22%0D%0Aa:%C3%A9.pdf");
    assertThat(download.headers())
        .containsEntry("Content-Type", "application/pdf")
        .containsEntry(
            "Content-Disposition",
            "attachment; filename=\"___a:_.pdf\"; filename*=UTF-8''%22%0D%0Aa%3A%C3%A9.pdf");
    for (Reply reply : List.of(listing, get(path), get(path + "/%3Cb%3E"))) {
      assertThat(reply.status()).isIn(200, 301, 404);
      assertThat(reply.headers()).doesNotContainKey("Set-Cookie");
      assertThat(reply.text()).doesNotContain("<b>");
    }
  }

  @Test
  void sniffsAFileThatHasNoKnownExtension() {
    Map.of(
            "\u0089PNG\r\n\u001a\n", "image/png",
            " <!DOCTYPE HTML><p>", "text/html",
            "<?xml version='1.0'?>\n<svg xmlns=''>", "image/svg+xml",
            "words\n", "text/plain; charset=utf-8",
            "\0\1\2", "application/octet-stream")
        .forEach(
            (start, type) ->
                assertThat(get("/ipfs/" + dags.put(Cid.RAW, start.getBytes(ISO_8859_1))).headers())
                    .containsEntry("Content-Type", type));
  }

  @Test
  void servesSymlinksAndDocumentsAsTheyAre() {
    Cid cbor = dags.dagCbor(Map.of("site", root, "n", "1"));
    Cid json = dags.put(Cid.DAG_JSON, "{}".getBytes(UTF_8));
    assertThat(get("/ipfs/" + dags.symlink("../x")).summary()).isEqualTo("200 ../x");
    assertThat(get("/ipfs/" + cbor).body()).isEqualTo(dags.block(cbor));
    assertThat(get("/ipfs/" + json + "?format=json").summary()).isEqualTo("200 {}");
    assertThat(get("/ipfs/" + cbor + "/site/v.webm").body()).isEqualTo(video);
    assertThat(get("/ipfs/" + cbor + "/n").status()).isEqualTo(501);
    assertThat(get("/ipfs/" + cbor + "?format=dag-json").status()).isEqualTo(406);
    assertThat(get("/ipfs/" + cbor + "?format=tar").status()).isEqualTo(406);
  }

  @Test
  void aFollowedNameAnswersUnderIpnsAndAsItsOwnHost() {
    source.sites.put("site.test", new ContentSource.Site(root, "", Duration.ofSeconds(90)));
    source.sites.put("docs.test", new ContentSource.Site(root, "/docs", Duration.ZERO));
    source.sites.put("new.test", new ContentSource.Site(null, "", Duration.ZERO));

    assertThat(get("/ipns/site.test/docs/").headers())
        .containsEntry("Cache-Control", "public, max-age=90")
        .containsEntry("X-Ipfs-Path", "/ipns/site.test/docs/");
    assertThat(get("/docs/", "Host: Site.Test:8080").summary()).isEqualTo("200 <p>home");
    assertThat(get("/", "Host: docs.test").summary()).isEqualTo("200 <p>home");
    assertThat(get("//docs", "Host: site.test").headers()).containsEntry("Location", "/docs/");
    assertThat(get("/ipfs/" + page, "Host: site.test").status()).isEqualTo(404);
    assertThat(get("/ipfs/" + page, "Host: other.test").status()).isEqualTo(200);
    assertThat(get("/../v.webm", "Host: docs.test").status()).isEqualTo(400);
    assertThat(get("/ipns/other.test/").summary()).startsWith("404").contains("does not follow");
    assertThat(get("/", "Host: new.test").status()).isEqualTo(503);
  }

  @Test
  void explainsBadRequests() {
    assertThat(get("/ipfs/nonsense").summary()).startsWith("400 invalid path \"/ipfs/nonsense\"");
    assertThat(get(base + "/%zz").summary()).startsWith("400").contains("percent escape");
    assertThat(get(base + "?format=zip").summary()).startsWith("400 format=zip is unknown");
    assertThat(get(base + "/docs/no").summary())
        .startsWith("404 no link named \"no\" under " + docs);
    assertThat(get(base + "/v.webm/x").status()).isEqualTo(404);
    assertThat(get(base + "/a".repeat(300)).summary()).startsWith("414").contains("256 segments");
    assertThat(get("/metrics").status()).isEqualTo(404);
    assertThat(ask("PUT " + base + " HTTP/1.0").status()).isEqualTo(405);
    assertThat(ask("OPTIONS " + base + " HTTP/1.0").headers().get("Access-Control-Allow-Headers"))
        .contains("Range");
  }
}
