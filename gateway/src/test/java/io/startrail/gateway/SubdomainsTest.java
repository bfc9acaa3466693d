package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.names.Name;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each site in an origin of its own, and the gateway as its client's proxy. */
class SubdomainsTest extends OnAGateway {
  private static final String PARENT = "Host: gateway.test:8080";

  private final Cid page = dags.raw("hello");
  private final Cid root =
      dags.directory(Map.of("a+b.txt", page, "ipfs", dags.directory(Map.of("x", page))));
  private final Cid rootV1 = Cid.v1(Cid.DAG_PB, root.multihash());
  private final String own = rootV1 + ".ipfs.gateway.test:8080";
  private final Name.Key key = new Name.Key(new PeerId(page.multihash()));
  private final String keyLabel = key.toString().substring("/ipns/".length());
  private final ContentSource.Site site = new ContentSource.Site(root, "", Duration.ofMinutes(1));

  @BeforeEach
  void listTheDomain() {
    source.subdomainParents = List.of("gateway.test");
  }

  @Test
  void theListedDomainSendsEachNameToItsSubdomain() {
    assertThat(movedTo(get("/ipfs/" + Cid.v0(root.multihash()) + "/a+b%20%25.txt?x=1", PARENT)))
        .isEqualTo("http://" + own + "/a+b%20%25.txt?x=1");
    assertThat(movedTo(get("/ipns/" + key.id(), PARENT, "X-Forwarded-Proto: https")))
        .isEqualTo("https://" + keyLabel + ".ipns.gateway.test:8080/");
    assertThat(movedTo(get("/ipns/My-Site.example/dir/", "Host: gateway.test")))
        .isEqualTo("http://my--site-example.ipns.gateway.test/dir/");
    assertThat(source.reads).isEmpty();
  }

  @Test
  void peersGetBlocksAndRoutingAtTheListedDomainItself() {
    assertThat(get("/ipfs/" + page + "?format=raw", PARENT).summary()).isEqualTo("200 hello");
    assertThat(get("/ipfs/" + page, PARENT, "Accept: application/vnd.ipld.car").status())
        .isEqualTo(200);
    assertThat(get("/routing/v1/providers/" + page, PARENT).status()).isEqualTo(200);
  }

  @Test
  void aSubdomainServesItsOwnRootAndNothingElse() {
    assertThat(get("/a+b.txt", "Host: " + own).summary()).isEqualTo("200 hello");
    assertThat(get("/a+b.txt?format=webp", "Host: " + own).summary()).isEqualTo("200 hello");
    assertThat(get("/ipfs/x", "Host: " + own).summary()).isEqualTo("200 hello");
    assertThat(movedTo(get("/ipfs", "Host: " + own))).isEqualTo("/ipfs/");
    assertThat(get("/ipfs/" + page, "Host: " + own).status()).isEqualTo(404);
    assertThat(get("/routing/v1/providers/" + page, "Host: " + own).status()).isEqualTo(404);
    assertThat(get("/../ipfs/" + page, "Host: " + own).status()).isEqualTo(400);
  }

  @Test
  void namesAreServedInEachSpellingThatAHostAllows() {
    source.sites.put("my-site.example", site);
    source.sites.put(keyLabel, site);
    for (String label : List.of("my--site-example", "my-site.example", keyLabel)) {
      assertThat(get("/a+b.txt", "Host: " + label + ".ipns.gateway.test").summary())
          .isEqualTo("200 hello");
    }
    assertThat(
            movedTo(
                get(
                    "/a?b",
                    "Host: " + Cid.v1(Cid.DAG_PB, page.multihash()) + ".ipns.gateway.test")))
        .isEqualTo("http://" + keyLabel + ".ipns.gateway.test/a?b");
    source.deniedPaths.add("my-site.example/a+b.txt");
    assertThat(get("/a+b.txt", "Host: my--site-example.ipns.gateway.test").status()).isEqualTo(410);
  }

  @Test
  void localhostHasSubdomainsUnlistedAndStaysAPathGateway() {
    source.subdomainParents = List.of();
    assertThat(get("/", "Host: " + page + ".ipfs.localhost:1").summary()).isEqualTo("200 hello");
    assertThat(get("/ipfs/" + page, "Host: localhost:1").summary()).isEqualTo("200 hello");
    assertThat(get("/", "Host: " + page + ".ipfs.gateway.test").status()).isEqualTo(404);
    assertThat(get("/", "Host: " + page + ".ipfs.notlocalhost").status()).isEqualTo(404);
  }

  @Test
  void aNameThatIsBadOrTooLongIsRefusedWithTheReason() {
    byte[] inline = new byte[50];
    inline[1] = 48;
    Cid tooLong = Cid.v1(Cid.RAW, Multihash.decode(inline));
    assertThat(get("/ipfs/" + tooLong, PARENT).summary()).startsWith("400").contains("limit of 63");
    assertThat(get("/", "Host: " + tooLong + ".ipfs.gateway.test").summary())
        .contains("limit of 63");
    assertThat(get("/ipfs/QmNo", PARENT).summary()).startsWith("400 invalid path \"/ipfs/QmNo\"");
    assertThat(get("/", "Host: www.ipns.gateway.test").status()).isEqualTo(400);
    assertThat(movedTo(get("/ipfs/" + page, "Host: gateway.test:1@evil.test")))
        .isEqualTo("http://" + page + ".ipfs.gateway.test/");
  }

  @Test
  void aForwardedHostCountsOnlyForAListedDomainAndNeverOnASitesOwn() {
    source.sites.put("site.test", site);
    String forwarded = "X-Forwarded-Host: " + page + ".ipfs.gateway.test";
    assertThat(get("/", "Host: upstream", forwarded).summary()).isEqualTo("200 hello");
    assertThat(movedTo(get("/ipfs/" + page, "Host: upstream", "X-Forwarded-Host: gateway.test")))
        .isEqualTo("http://" + page + ".ipfs.gateway.test/");

    assertThat(get("/", "Host: site.test", forwarded).text()).contains("Index of");
    assertThat(get("/", "Host: " + own, forwarded).text()).contains("Index of");
    assertThat(get("/", PARENT, forwarded).status()).isEqualTo(404);
    assertThat(get("/", "Host: upstream", "X-Forwarded-Host: site.test").status()).isEqualTo(404);
  }

  @Test
  void aBrowsersIpfsLinkIsSentToItsPath() {
    assertThat(movedTo(get("/ipfs/?uri=ipfs%3A%2F%2F" + page + "%2Fa%2520b%0D%0A%3Fq", PARENT)))
        .isEqualTo("/ipfs/" + page + "/a%20b%0D%0A?q");
    assertThat(movedTo(get("/ipns/?uri=ipns://site.test"))).isEqualTo("/ipns/site.test");
    assertThat(get("/ipfs/?uri=https://evil.test").status()).isEqualTo(400);
  }

  @Test
  void aClientMayUseItAsAProxyWithOrWithoutATunnel() throws IOException {
    assertThat(get("http://" + own + "/a+b.txt", "Host: other.test").summary())
        .isEqualTo("200 hello");
    assertThat(get("http://" + page + ".ipfs.gateway.test").summary()).isEqualTo("200 hello");
    try (Socket tunnel = send("CONNECT " + own + " HTTP/1.1")) {
      tunnel
          .getOutputStream()
          .write(
              ("GET /a+b.txt HTTP/1.0\r\nHost: " + own + "\r\n\r\n")
                  .getBytes(StandardCharsets.UTF_8));
      Reply both = Reply.from(tunnel);
      assertThat(both.headers()).doesNotContainKeys("Content-Length", "Transfer-Encoding");
      assertThat(both.summary()).startsWith("200 HTTP/1.1 200").endsWith("hello");
    }
    assertThat(ask("CONNECT gateway.test:443 HTTP/1.0").status()).isEqualTo(405);
    source.subdomainParents = List.of();
    assertThat(ask("CONNECT gateway.test:80 HTTP/1.0").status()).isEqualTo(405);
  }

  private static String movedTo(Reply reply) {
    assertThat(reply.status()).isEqualTo(301);
    return reply.headers().get("Location");
  }
}
