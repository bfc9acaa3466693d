package io.startrail.cache.site.share;

import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.port.Provider;
import io.startrail.cache.site.share.Assignment.Sibling;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AssignmentTest {
  private static final Multihash ROOT = key(-1);
  private static final List<PeerId> CACHES = Stream.of("a", "b", "c").map(QuietHost::peer).toList();
  private static final PeerId SELF = CACHES.get(0);
  private static final PeerId OTHER = CACHES.get(1);

  /** A block to which the other cache is closer than this one. */
  private static final Multihash THEIRS =
      blocks()
          .filter(key -> !beside(sibling(OTHER, false)).isClosest(key))
          .findFirst()
          .orElseThrow();

  private static Stream<Multihash> blocks() {
    return IntStream.range(0, 3000).mapToObj(id -> key(id));
  }

  private static Sibling sibling(PeerId peer, boolean full, Multihash... held) {
    Summary.Builder summary = new Summary.Builder(held.length, full, Summary.seedOf(peer));
    Stream.of(held).forEach(summary::addContent);
    return new Sibling(new Provider(peer, List.of()), summary.build(), true, false);
  }

  private static Assignment beside(Sibling sibling) {
    return new Assignment(SELF, List.of(sibling));
  }

  private static Assignment viewOf(PeerId cache) {
    return new Assignment(
        cache,
        CACHES.stream()
            .filter(peer -> !peer.equals(cache))
            .map(peer -> sibling(peer, false))
            .toList());
  }

  private static boolean takesTheirs(Sibling sibling) {
    return beside(sibling).shouldTake(ROOT, THEIRS, THEIRS);
  }

  @Test
  void threeCachesAgreeOnAnEvenSplit() {
    List<Assignment> views = CACHES.stream().map(AssignmentTest::viewOf).toList();
    assertThat(blocks())
        .allMatch(
            key -> views.stream().filter(view -> view.shouldTake(ROOT, key, key)).count() == 1);
    for (Assignment view : views) {
      assertThat(blocks().filter(view::isClosest).count()).isBetween(900L, 1100L);
    }
  }

  @Test
  void aBlockPassesToTheNextCacheOnlyIfTheCloserOneWillNotHoldIt() {
    Sibling filling = sibling(OTHER, false, ROOT);
    assertThat(takesTheirs(filling)).isFalse();
    assertThat(takesTheirs(sibling(OTHER, true, ROOT))).as("full").isTrue();
    assertThat(takesTheirs(sibling(OTHER, true, ROOT, THEIRS))).as("full, and has it").isFalse();
    assertThat(takesTheirs(sibling(OTHER, true))).as("full of another version").isFalse();
    assertThat(takesTheirs(new Sibling(filling.provider(), filling.summary(), true, true)))
        .as("stalled")
        .isTrue();
  }

  @Test
  void ofTwoHoldersOnlyTheFartherMayLetGo() {
    assertThat(beside(sibling(OTHER, false, THEIRS)).isHeldByCloser(THEIRS, THEIRS)).isTrue();
    Assignment theirs = new Assignment(OTHER, List.of(sibling(SELF, false, THEIRS)));
    assertThat(theirs.isHeldByCloser(THEIRS, THEIRS)).isFalse();
  }

  @Test
  void aSiblingThatIsNotConnectedKeepsItsPartButIsNotAskedForIt() {
    Sibling connected = sibling(OTHER, false, THEIRS);
    Sibling away = new Sibling(connected.provider(), connected.summary(), false, false);
    assertThat(beside(connected).holders(THEIRS)).containsExactly(connected.provider());
    assertThat(beside(away).holders(THEIRS)).isEmpty();
    assertThat(takesTheirs(away)).isFalse();
  }
}
