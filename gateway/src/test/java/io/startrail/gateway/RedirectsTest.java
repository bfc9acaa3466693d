package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A site's _redirects file. The site is a directory below its root, as a DNSLink may have it. */
class RedirectsTest extends OnAGateway {
  private static final String HOST = "Host: site.test";

  private final Cid app = dags.raw("<html>app");
  private final Cid sorry = dags.raw("<html>sorry");

  private Cid publish(String rules) {
    Cid www =
        dags.directory(
            Map.of(
                "_redirects",
                dags.file(rules.getBytes(StandardCharsets.UTF_8), 500, 4),
                "index.html",
                app,
                "404.html",
                sorry,
                "real.txt",
                dags.raw("real")));
    source.sites.put(
        "site.test",
        new ContentSource.Site(dags.directory(Map.of("www", www)), "www", Duration.ofMinutes(1)));
    return www;
  }

  @Test
  void aSinglePageAppGetsItsPageForAnyPathThatIsNoFile() {
    Cid www = publish("/* /index.html 200");
    Reply deep = get("/users/7/?tab=1", HOST);
    assertThat(deep.summary()).isEqualTo("200 <html>app");
    assertThat(deep.headers())
        .containsEntry("Content-Type", "text/html")
        .containsEntry("Ipfs-Uri", "ipns://site.test/users/7/")
        .containsEntry("X-Ipfs-Path", "/ipns/site.test/users/7/");
    assertThat(source.sent).containsOnly(Map.entry(app, 9));
    assertThat(get("/users/7", HOST, "If-None-Match: " + deep.headers().get("Etag")).status())
        .isEqualTo(304);
    assertThat(get("/real.txt", HOST).summary()).isEqualTo("200 real");
    assertThat(get("/real.txt/more", HOST).summary()).isEqualTo("200 <html>app");
    assertThat(get("/x", "Host: " + Cid.v1(Cid.DAG_PB, www.multihash()) + ".ipfs.localhost").text())
        .isEqualTo("<html>app");
  }

  @Test
  void rulesDoNotApplyInASharedOriginOrToBlocks() {
    Cid www = publish("/* /index.html 200");
    assertThat(get("/ipfs/" + www + "/x").status()).isEqualTo(404);
    assertThat(get("/ipns/site.test/x").status()).isEqualTo(404);
    assertThat(get("/x?format=raw", HOST).status()).isEqualTo(404);
  }

  @Test
  void anErrorPageIsSentWholeWithItsStatus() {
    publish(
        "/gone/* /404.html 410\n/legal /404.html 451\n/home / 200\n/lost /nowhere 200\n/* /404.html 404");
    assertThat(get("/x", HOST, "Range: bytes=0-1", "If-None-Match: *").summary())
        .isEqualTo("404 <html>sorry");
    assertThat(get("/gone", HOST).summary()).isEqualTo("410 <html>sorry");
    assertThat(get("/legal/", HOST).summary()).isEqualTo("451 <html>sorry");
    assertThat(get("/home", HOST).summary()).isEqualTo("200 <html>app");
    assertThat(get("/lost", HOST).summary()).startsWith("404 no link named \"nowhere\"");
  }

  @Test
  void theFirstMatchRedirectsWithItsPlaceholdersAndTheReadersQuery() {
    publish(
        """
        \uFEFF# Saved on Windows\r
        \t/old\t/new  \r
        \r
        /old /never
        /posts/:year/:title /:title/:year/:title 302
        /find/:word /search?q=:word&page=1#top 307
        /away/* https://example.test:8443/:splat 308
        /tag-* /tags/:splat 303
        /caf%C3%A9 /thé
        /up/* /:splat/end
        """);
    Map.of(
            "/old/", "301 /new",
            "/posts/2020/a%20b", "302 /a%20b/2020/a%20b",
            "/find/a&b=c", "307 /search?q=a%26b%3Dc&page=1#top",
            "/find/x?page=2&n", "307 /search?q=x&page=2&n#top",
            "/away/a/b/?c=d", "308 https://example.test:8443/a/b/?c=d",
            "/tag-red/2", "303 /tags/red/2",
            "/café", "301 /th%C3%A9",
            "/up", "301 /end",
            "/up/%5Cevil.test", "301 /%5Cevil.test/end",
            "/posts/2020", "404 null")
        .forEach(
            (path, expected) -> {
              Reply reply = get(path, HOST);
              assertThat(reply.status() + " " + reply.headers().get("Location"))
                  .as(path)
                  .isEqualTo(expected);
            });
    assertThat(get("/old", HOST).headers()).containsEntry("Cache-Control", "public, max-age=60");
  }

  @Test
  void aBadFileNamesItsLineAndSparesTheFilesThatExist() {
    Map.of(
            "/a /b 301!", "cannot be forced",
            "/a /b 418", "its status is not one of",
            "/a", "a path, a target",
            "/a /b 301 Country=de", "a path, a target",
            "a /b", "does not begin with /",
            "/a javascript:alert(1)", "neither a URL nor a path",
            "/a/*/b /b", "asterisk before its end",
            "/:a/:a /b", ":a twice",
            "/%zz /b", "broken percent escape")
        .forEach(
            (line, cause) -> {
              publish("# first\n" + line);
              assertThat(get("/x", HOST).summary())
                  .startsWith("500 could not parse _redirects: line 2: ")
                  .contains(cause);
              assertThat(get("/real.txt", HOST).status()).isEqualTo(200);
            });
    publish("/* https://elsewhere.test/ 200");
    assertThat(get("/x", HOST).summary()).startsWith("500").contains("a path in the site");
  }

  @Test
  void theFileAndItsTargetsHaveABound() {
    String rule = "/a /b\n";
    publish(rule + "#".repeat(RedirectRules.MOST_BYTES - rule.length()));
    assertThat(get("/a", HOST).status()).isEqualTo(301);
    publish(rule + "#".repeat(RedirectRules.MOST_BYTES));
    assertThat(get("/a", HOST).summary()).startsWith("500").contains("cannot exceed 65536");
    publish("/* /" + ":splat".repeat(10_000));
    assertThat(get("/" + "x".repeat(5000), HOST).status()).isEqualTo(414);
  }

  @Test
  void noRuleLeadsOutOfTheSiteOrToADeniedFile() {
    Cid www = publish("/out /../www/real.txt 200\n/* /real.txt 200");
    assertThat(get("/out", HOST).status()).isEqualTo(400);
    for (String rule :
        List.of("site.test/real.txt", www + "/real.txt", "site.test/x", www + "/_redirects")) {
      source.deniedPaths.add(rule);
      assertThat(get("/x", HOST).status()).as(rule).isEqualTo(410);
      source.deniedPaths.clear();
    }
  }
}
