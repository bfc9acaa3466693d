package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.startrail.bitswap.Cid;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DagNodeTest {
  private final Dags dags = new Dags();
  private final Cid one = dags.raw("one");
  private final Cid two = dags.raw("two!");
  private final Cid file = dags.fileNode("own", List.of(one, two), List.of(3L, 4L));
  private final Cid directory = dags.directory(Map.of("a", one, "é", two));
  private final Cid shard = dags.shard(256, Map.of("0A", one, "FFcafe", two));
  private final Cid cbor = dags.dagCbor(List.of(one, Map.of("x", two)));
  private final List<Cid> parents = List.of(file, directory, shard, cbor);

  @Test
  void recognisesBothCodecsWithoutACid() {
    for (Cid cid : parents) {
      assertThat(Links.of(dags.block(cid))).map(Link::cid).containsExactly(one, two);
      assertThat(Links.of(cid, dags.block(cid))).map(Link::cid).containsExactly(one, two);
      assertThat(Links.of(Cid.v1(Cid.RAW, cid.multihash()), dags.block(cid))).isEmpty();
    }
  }

  @Test
  void tellsWhatABlockIs() {
    assertThat(node(file))
        .isEqualTo(
            new DagNode.File(
                10,
                ByteBuffer.wrap("own".getBytes(UTF_8)),
                List.of(new Link(one, 0, ""), new Link(two, 0, "")),
                List.of(3L, 4L)));
    assertThat(node(directory))
        .isEqualTo(new DagNode.Directory(List.of(new Link(one, 3, "a"), new Link(two, 4, "é"))));
    assertThat(node(shard))
        .isEqualTo(
            new DagNode.Shard(
                256, List.of(new Link(one, 3, ""), new Link(two, 4, "cafe")), List.of(10, 255)));
    assertThat(node(dags.symlink("../x"))).isEqualTo(new DagNode.Symlink("../x"));
    assertThat(node(cbor)).isInstanceOf(DagNode.Linked.class);
    assertThat(node(one)).isEqualTo(new DagNode.Leaf());
    assertThat(node(dags.raw(""))).isEqualTo(new DagNode.Leaf());
  }

  @Test
  void brokenUnixFsKeepsItsLinks() {
    for (Cid cid :
        List.of(
            dags.shard(100, Map.of("00a", one)),
            dags.shard(256, Map.of("x", one)),
            dags.fileNode("own", List.of(one), List.of(Long.MAX_VALUE)))) {
      assertThat(node(cid)).isInstanceOf(DagNode.Linked.class);
      assertThat(node(cid).links()).map(Link::cid).containsExactly(one);
    }
  }

  @Test
  void aBlockThatIsCutShortOrRunsOnHasNoLinks() {
    for (Cid cid : parents) {
      byte[] block = dags.block(cid);
      assertThat(Links.of(Arrays.copyOf(block, block.length - 1))).isEmpty();
      assertThat(Links.of(Arrays.copyOf(block, block.length + 1))).isEmpty();
    }
  }

  @Test
  void deepNestingIsRefused() {
    byte[] link = dags.block(cbor);
    byte[] nested = new byte[1_000_000 + link.length];
    Arrays.fill(nested, (byte) 0x81);
    System.arraycopy(link, 0, nested, 1_000_000, link.length);
    assertThat(Links.of(nested)).isEmpty();
  }

  @Property(seed = "5", tries = 5000)
  void damageNeverThrows(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] block = dags.block(parents.get(random.nextInt(parents.size()))).clone();
    for (int flips = 1 + random.nextInt(4); flips > 0; flips--) {
      block[random.nextInt(block.length)] = (byte) random.nextInt();
    }
    assertThatCode(() -> LinksFuzzer.fuzzerTestOneInput(block)).doesNotThrowAnyException();
  }

  private DagNode node(Cid cid) {
    return DagNode.of(dags.block(cid));
  }
}
