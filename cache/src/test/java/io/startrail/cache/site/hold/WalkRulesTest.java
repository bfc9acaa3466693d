package io.startrail.cache.site.hold;

import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.pins.SitePin.Role;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.hold.LinkedBlock.Kind;
import io.startrail.cache.site.share.Assignment;
import io.startrail.dag.DagNode;
import io.startrail.dag.Link;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a walk makes of links. The tests of whole sites cover the walks themselves. */
class WalkRulesTest {
  private static final Cid ROOT = Cid.v1(Cid.DAG_PB, key(0));
  private static final Assignment ALONE = Assignment.alone(QuietHost.peer("cache"));
  private static final LinkedBlock TOP = LinkedBlock.rootOf(new Target(ROOT, List.of()));

  private static Link link(long codec, int id, long size, String name) {
    return new Link(Cid.v1(codec, key(id)), size, name);
  }

  @Test
  void theLeavesOfASmallFileShareItsUnitAndThoseOfALargeOneDoNot() {
    LinkedBlock file = TOP.child(link(Cid.DAG_PB, 1, 2000, "a.png"), -1);
    Link leaf = link(Cid.RAW, 2, 1000, "");
    assertThat(file.child(leaf, 4 << 20).unit()).isEqualTo(key(1));
    assertThat(file.child(leaf, (4 << 20) + 1).unit()).isEqualTo(key(2));
    assertThat(file.child(leaf, 2000).path()).isEqualTo("/a.png");
  }

  @Test
  void onlyASmallCidV0EntryMayBeEitherAFileOrADirectory() {
    Cid v0 = Cid.v0(Cid.ofRaw(new byte[0]).multihash());
    assertThat(TOP.child(new Link(v0, 1000, "a"), -1).kind()).isEqualTo(Kind.DATA_OR_DIRECTORY);
    assertThat(TOP.child(new Link(v0, 1 << 20, "a"), -1).kind()).isEqualTo(Kind.STRUCTURE);
    assertThat(TOP.child(new Link(v0, 1000, ""), 2000).kind()).isEqualTo(Kind.DATA);
    assertThat(TOP.child(link(Cid.DAG_PB, 1, 1000, "a"), -1).kind()).isEqualTo(Kind.STRUCTURE);
  }

  @ParameterizedTest
  @CsvSource({
    "ON_DISK, , , ",
    "STRUCTURE, STRUCTURE, , ",
    "ALONE, STRUCTURE, SPARE, ",
    "WHOLE, STRUCTURE, DATA, DATA",
    "SHARE, STRUCTURE, DATA, DATA"
  })
  void eachGoalFetchesItsBlocks(WalkGoal goal, Role fileRoot, Role oneBlockFile, Role leaf) {
    LinkedBlock file = TOP.child(link(Cid.DAG_PB, 1, 2000, "a.png"), -1);
    LinkedBlock small = TOP.child(link(Cid.RAW, 2, 100, "b.txt"), -1);
    LinkedBlock part = file.child(link(Cid.RAW, 3, 1000, ""), 2000);
    assertThat(Stream.of(file, small, part).map(block -> goal.roleToFetch(block, key(0), ALONE)))
        .containsExactly(fileRoot, oneBlockFile, leaf);
  }

  @Test
  void aboveTheSiteOnlyItsPathIsFollowed() {
    LinkedBlock root = LinkedBlock.rootOf(new Target(ROOT, List.of("docs")));
    Frontier frontier = new Frontier(root, 1, 100, any -> true);
    frontier.addLinks(
        frontier.poll(),
        new DagNode.Directory(
            List.of(link(Cid.DAG_PB, 1, 9, "blog"), link(Cid.DAG_PB, 2, 9, "docs"))));
    assertThat(frontier.poll().pathToSite()).isEmpty();
    assertThat(frontier.isEmpty()).isTrue();
    assertThat(frontier.hasSeen(key(1))).isFalse();
    assertThat(frontier.hasSeen(key(2))).isTrue();
  }

  @Test
  void theFrontierSkipsRepeatedAndDeniedBlocksAndStopsAtItsBound() {
    Frontier frontier = new Frontier(TOP, 1, 3, block -> !block.key().equals(key(2)));
    List<Link> links = Stream.of(1, 1, 2, 3, 4).map(id -> link(Cid.RAW, id, 9, "f" + id)).toList();
    frontier.addLinks(frontier.poll(), new DagNode.Directory(links));
    assertThat(List.of(frontier.poll().key(), frontier.poll().key()))
        .containsExactly(key(1), key(3));
    assertThat(frontier.poll()).isNull();
    assertThat(frontier.isCutShort()).isTrue();
  }
}
