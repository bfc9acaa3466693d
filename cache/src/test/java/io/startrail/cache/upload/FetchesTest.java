package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FetchesTest extends UploadCase {
  private final List<Content> site = tree(1, 2, 3);

  private Pin fetch(Owner owner, SiteLabel label, List<Content> tree, Pin replaced) {
    PinRequest request = new PinRequest(rootOf(tree), "né", label, List.of("x"), Map.of("k", "v"));
    return await(cache.publishing().fetch(owner, request, replaced == null ? null : replaced.id()));
  }

  private Pin settled(Pin pin) {
    return await(cache.publishing().settled(pin.id()));
  }

  @Test
  void aPinOutlastsARestartWhileItWaitsForItsBlocksAndIsThenAnUpload() {
    cache.set(Options.STORAGE_MAX, "100kB");
    Pin asked = fetch(CI, null, site, null);
    cache.restart();
    assertThat(pins()).containsExactly(asked);
    origin.holding(site);
    assertThat(settled(asked).status()).isEqualTo(Pin.Status.PINNED);
    cache.set(Options.PIN_WATERMARK, "1");
    flood();
    assertThat(site).allMatch(cache::caches);
    cache.set(Options.PIN_WATERMARK, "90");
    network.run(1);
  }

  @Test
  void anOriginIsDialled() {
    PlainPeer publisher = new PlainPeer(network, "publisher");
    publisher.holding(site);
    List<String> origins = List.of("/ip4/203.0.113.7/tcp/4001/p2p/" + publisher.id);
    PinRequest request = new PinRequest(rootOf(site), "", null, origins, Map.of());
    assertThat(settled(await(cache.publishing().fetch(CI, request, null))).status())
        .isEqualTo(Pin.Status.PINNED);
  }

  @Test
  void blocksUploadedWithoutARootCanBePinnedAfterwards() {
    cache.set(Options.SITES_ONLY, "true");
    await(send(CI, null, site).commit(List.of()));
    assertThat(isServed(site.get(0))).isFalse();
    assertThat(settled(fetch(CI, null, site, null)).status()).isEqualTo(Pin.Status.PINNED);
    assertThat(site).allMatch(this::isServed);
  }

  @Test
  void aPinFailsWithItsReasonAndTheOneThatItWasToReplaceComesBack() {
    cache.set(Options.STORAGE_MAX, "100kB");
    List<Content> huge = tree(IntStream.range(100, 120).toArray());
    origin.holding(huge).holding(site);
    Pin old = upload(tree(7));
    Pin tooLarge = fetch(CI, null, huge, old);
    assertThat(pins()).containsExactly(tooLarge);
    assertThat(settled(tooLarge).failure()).contains("does not fit beside");
    assertThat(pins()).contains(old);
    assertThat(settled(fetch(new Owner("small", 15_000), null, site, null)).failure())
        .contains("quota");
    Pin nowhere = fetch(CI, null, tree(8), null);
    network.run(60);
    network.skip(Duration.ofHours(25));
    assertThat(settled(nowhere).failure()).contains("24 hours", "no peer delivered");
    network.run(2);
    assertThat(cache.stats.sites()).hasSize(1);
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isEqualTo(2);
  }

  @Test
  void aReplacedPinsBlocksStayUntilTheLastReplacementIsPinned() {
    Pin old = upload(tree(7));
    Pin second = fetch(CI, null, tree(8), old);
    Pin third = fetch(CI, null, site, second);
    cache.restart();
    assertThat(pins()).containsExactly(third);
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isEqualTo(2);
    origin.holding(site);
    settled(third);
    network.run(2);
    assertThat(pinnedRoots()).containsExactly(rootOf(site));
    assertThat(cache.stats.get(Gauge.PINNED_BLOCKS)).isEqualTo(site.size());
  }

  @Test
  void aFetchedVersionMovesTheNameUnlessALaterOneCameFirst() {
    Pin slow = fetch(CI, BLOG, tree(8), null);
    origin.holding(site);
    settled(fetch(CI, BLOG, site, null));
    assertThat(currentRoot()).isEqualTo(rootOf(site));
    origin.holding(tree(8));
    assertThat(settled(slow).failure()).contains("later version");
    network.run(120);
    assertThat(currentRoot()).isEqualTo(rootOf(site));

    Pin again = fetch(CI, BLOG, tree(9), null);
    deploy(site);
    assertThat(settled(again).failure()).as("after a repeated upload").contains("later version");
  }

  @Test
  void aVersionThatSharesMostBlocksFitsAlthoughItsWholeSizeWouldNotAgain() {
    cache.set(Options.STORAGE_MAX, "100kB");
    deploy(tree(1, 2, 3, 4, 5, 6));
    List<Content> next = tree(1, 2, 3, 4, 5, 7);
    origin.holding(next);
    assertThat(settled(fetch(CI, BLOG, next, null)).status()).isEqualTo(Pin.Status.PINNED);
  }

  @Test
  void theLedgerIsBoundedAndAWaitEndsWhenItsPinIsRemoved() {
    cache.hangUp(origin, first, second);
    List<Pin> all = IntStream.range(0, 512).mapToObj(i -> fetch(CI, null, site, null)).toList();
    assertThat(all.stream().map(Pin::created)).isSorted().doesNotHaveDuplicates();
    assertThat(refusalOf(() -> fetch(CI, null, site, null))).hasMessageContaining("512 pins");
    CompletableFuture<Pin> waiting = cache.publishing().settled(all.get(0).id());
    await(cache.publishing().remove(Set.of(all.get(0).id())));
    assertThat(refusalOf(() -> await(waiting)).reason()).isEqualTo(Refused.Reason.NOT_FOUND);
  }
}
