package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.cache.Content;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.settings.Options;
import io.startrail.dag.WrongBytesException;
import io.startrail.retrieval.RoutedProvider;
import io.startrail.retrieval.client.StatusException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GatewaySourcesTest extends HttpCase {
  private static final String TCP = "/ip4/192.0.2.1/tcp/4001";

  private final List<Content> leaves = Content.leaves(20, 200_000);
  private final Content file = Content.file(leaves);
  private final PlainPeer far = new PlainPeer(network, "far");

  @BeforeEach
  void fillTheGateway() {
    gateway.holding(leaves).holding(List.of(file, block));
  }

  @Test
  void anOriginsUrlFillsASiteWithoutASearchOrAWantToAnyPeer() {
    followAt(file, gateway.url);
    network.run(2);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(gateway.requests).hasSize(21);
    assertThat(origin.wantsHeard()).isEmpty();
    assertThat(cache.stats.get(Event.HTTP_FETCHED_BYTES))
        .isEqualTo(gateway.bytesSent)
        .isEqualTo(cache.stats.get(Event.FETCHED_BYTES));
  }

  @Test
  void aPopularBlockComesFromAGatewayThatOnlyARouterKnows() {
    routerNames(gateway);
    crowdWants(block);
    network.run(2);

    assertThat(first.received()).containsExactly(block.cid);
    assertThat(cache.dialled).isEmpty();
    assertThat(cache.stats.get(Event.ROUTER_ANSWERED)).isOne();
  }

  @Test
  void autoAsksNoRouter() {
    routerNames(gateway);
    cache.set(Options.DELEGATED_ROUTERS, "auto");
    crowdWants(block);
    network.run(5);

    assertThat(cache.walks).isPositive();
    assertThat(cache.stats.get(Event.ROUTER_ANSWERED) + cache.stats.get(Event.ROUTER_FAILED))
        .isZero();
  }

  @Test
  void aPeerThatARouterNamesIsDialledAndItsGatewayIsSpared() {
    routerNames();
    router.providers.add(
        new RoutedProvider(far.id, List.of(Multiaddr.parse(TCP)), true, gateway.url));
    far.holding(block);
    crowdWants(block);
    network.run(5);

    assertThat(far.downloaders).containsExactly(cache);
    assertThat(gateway.requests).isEmpty();
  }

  @Test
  void aProviderThatServesNoBitswapIsAskedAtItsGateway() {
    far.holding(block).conduct = PlainPeer.Conduct.STALLS;
    far.addresses = List.of(TCP, "/dns/gateway.example/tcp/443/https");
    network.providers.put(block.key(), List.of(far));
    crowdWants(block);
    network.run(6);

    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void aLiarAndASilentGatewayMakeWayForAnHonestOne() {
    FakeWeb.Server liar = network.web.serve("https://liar.example");
    liar.failure = new WrongBytesException(file.cid);
    FakeWeb.Server silent = network.web.serve("https://silent.example");
    silent.silent = true;
    routerNames(liar, silent, gateway);
    cache.follow(file);
    network.run(20);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(cache.stats.get(Event.DROPPED_WRONG_BLOCK)).isPositive();
    assertThat(silent.requests).isNotEmpty().allMatch(CompletableFuture::isCancelled);
  }

  @Test
  void whatTheOriginsGatewayLacksComesFromAPeer() {
    gateway.held.remove(leaves.get(3).key());
    origin.holding(leaves.get(3));
    followAt(file, gateway.url);
    network.run(3);

    assertThat(site().state()).isEqualTo(State.WHOLE);
    assertThat(cache.stats.get(Event.GATEWAY_LACKED)).isOne();
  }

  @Test
  void anOverloadedGatewayGetsItsRest() {
    gateway.failure = new StatusException(429, "5");
    followAt(block, gateway.url);
    network.run(1);
    gateway.failure = null;
    network.run(3);
    assertThat(gateway.requests).hasSize(1);

    network.run(3);
    assertThat(site().state()).isEqualTo(State.WHOLE);
  }

  @Test
  void theLimitOnTheRateHolds() {
    cache.set(Options.FETCH_RATE, "500kB");
    followAt(file, gateway.url);
    network.run(4);
    assertThat(gateway.bytesSent).isBetween(1_500_000L, 2_800_000L);

    network.run(6);
    assertThat(site().state()).isEqualTo(State.WHOLE);
  }
}
