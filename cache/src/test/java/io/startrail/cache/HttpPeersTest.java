package io.startrail.cache;

import static io.startrail.cache.Read.Kind.WANT_BLOCK;
import static io.startrail.cache.Read.Kind.WANT_HAVE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.port.Provider;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What a peer gets that speaks HTTP to the cache: answers to its wants, and providers. */
class HttpPeersTest extends SwarmCase {
  private static final InetAddress CLIENT = InetAddress.getLoopbackAddress();

  /** How it has ended by the time that Kubo would give up. */
  private Read.Status want(Read.Kind kind, Content wanted) {
    CompletableFuture<Read> result = new CompletableFuture<>();
    cache.parts.engine.onGatewayRead(
        new Read.Request(wanted.cid, wanted.cid, wanted.cid, CLIENT, false, kind), result);
    network.run(7);
    return result.getNow(null).status();
  }

  private List<Provider> providersOf(Content wanted) {
    CompletableFuture<List<Provider>> result = new CompletableFuture<>();
    cache.parts.routing.findProviders(wanted.cid, CLIENT, result);
    network.run(1);
    return result.getNow(null);
  }

  @Test
  void askingWhetherABlockIsHereFetchesNoStrangersContent() {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    origin.holding(block);

    assertThat(want(WANT_HAVE, block)).isEqualTo(Read.Status.NOT_HELD);
    assertThat(cache.caches(block)).isFalse();
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.OK);
  }

  @Test
  void theRestOfAHeldFileIsFetchedThoughAWantNamesNoFile() {
    cache.set(Options.PREFETCH, "false");
    Content root = Content.file(List.of(block));
    Content other = Content.raw(2, 5000);
    origin.holding(block, other);
    fillWith(List.of(root));

    assertThat(want(WANT_BLOCK, root)).isEqualTo(Read.Status.OK);
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.OK);
    assertThat(want(WANT_BLOCK, other)).isEqualTo(Read.Status.NOT_HELD);
  }

  @Test
  void aBlockThatIsSlowOrNowhereIsCalledAbsent() {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    origin.holding(block).conduct = PlainPeer.Conduct.STALLS;
    Content nowhere = Content.raw(2, 5000);

    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.NOT_HELD);
    assertThat(List.of(want(WANT_BLOCK, nowhere), want(WANT_BLOCK, nowhere)))
        .containsOnly(Read.Status.NOT_HELD);
  }

  @Test
  void aFetchOutlastsTheWantThatBeganIt() {
    cache.set(Options.GATEWAY_FETCH_OTHERS, "true");
    origin.holding(block).conduct = PlainPeer.Conduct.STALLS;
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.NOT_HELD);

    neighbour("late").holding(block);
    network.run(20);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void theHostsOwnBlockIsServedIfItIsWholeAndPublic() {
    cache.hostBlocks.put(block.cid, new byte[1]);
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.NOT_HELD);

    cache.hostBlocks.put(block.cid, block.data);
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.OK);
    assertThat(cache.caches(block)).isFalse();

    cache.authoriser = peer -> CompletableFuture.completedFuture(false);
    assertThat(want(WANT_BLOCK, block)).isEqualTo(Read.Status.REFUSED);
  }

  @Test
  void namesItselfOnlyForWhatItHoldsAndWouldServe() throws IOException {
    origin.holding(block);
    assertThat(providersOf(block)).isEmpty();
    assertThat(cache.caches(block)).isFalse();

    fillWith(List.of(block));
    assertThat(providersOf(block)).extracting(Provider::peer).containsExactly(cache.self());

    cache.authoriser = peer -> CompletableFuture.completedFuture(false);
    assertThat(providersOf(block)).isEmpty();

    cache.authoriser = peer -> CompletableFuture.completedFuture(true);
    cache.deny(block);
    assertThat(providersOf(block)).isEmpty();
  }
}
