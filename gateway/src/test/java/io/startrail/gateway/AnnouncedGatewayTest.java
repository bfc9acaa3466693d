package io.startrail.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.gateway.ContentSource.Ask;
import io.startrail.gateway.ContentSource.Kind;
import io.startrail.gateway.ContentSource.Site;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A gateway whose address the node gives to its peers. */
class AnnouncedGatewayTest extends OnAGateway {
  private static final String PROBE = "HEAD /ipfs/bafkqaaa?format=raw HTTP/1.0";

  private final byte[] bytes = noise(100);
  private final String file = "/ipfs/" + dags.put(Cid.RAW, bytes);

  @BeforeEach
  void announce() {
    source.publicHost = "cache.example";
  }

  @Test
  void onlyARequestForABareBlockIsAWant() {
    get(file + "?format=raw");
    ask("HEAD " + file + " HTTP/1.0", "Accept: application/vnd.ipld.raw");
    get(file);
    source.publicHost = null;
    get(file + "?format=raw");

    assertThat(source.reads)
        .extracting(Ask::kind)
        .containsExactly(Kind.WANT_BLOCK, Kind.WANT_HAVE, Kind.CONTENT, Kind.CONTENT);
  }

  @Test
  void kubosProbeSucceedsOnlyWhileBlocksAreServed() {
    assertThat(ask(PROBE).status()).isEqualTo(200);
    source.isServing = false;
    assertThat(ask(PROBE).status()).isEqualTo(503);
  }

  /** HTTP/2 counts 32 bytes more for each field, and a proxy adds some of its own. */
  @Test
  void theHeadersOfABlockStayWithinKubosLimit() {
    Cid longest = Cid.v1(Cid.RAW, HashFunction.SHA2_512.hash(bytes));
    source.scripted.put(longest, CompletableFuture.completedFuture(bytes));
    Reply reply = get("/ipfs/" + longest + "?format=raw");

    assertThat(reply.status()).isEqualTo(200);
    assertThat(reply.headers().toString().length() + 32 * reply.headers().size()).isLessThan(2048);
  }

  @Test
  void aSitesDomainThatIsAnnouncedGivesBlocksAndRoutingButNoStrangersPage() {
    Site site = new Site(dags.put(Cid.RAW, noise(5)), "", Duration.ZERO);
    source.sites.put("cache.example", site);
    source.sites.put("other.example", site);
    String providers = "/routing/v1/providers/" + MemoryRouter.HELD;

    Reply block = get(file + "?format=raw&filename=a.html", "Host: cache.example:443");
    assertThat(block.body()).isEqualTo(bytes);
    assertThat(block.headers().get("Content-Disposition")).startsWith("attachment");
    assertThat(get(file + "?format=car", "Host: cache.example").headers())
        .containsEntry("X-Ipfs-Path", file);
    assertThat(get(providers, "Host: cache.example").status()).isEqualTo(200);

    assertThat(get(file, "Host: cache.example").status()).isEqualTo(404);
    assertThat(get(file + "?format=raw", "Host: other.example").status()).isEqualTo(404);
    assertThat(get(providers, "Host: other.example").status()).isEqualTo(404);
  }
}
