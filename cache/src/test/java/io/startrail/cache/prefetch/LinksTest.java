package io.startrail.cache.prefetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.startrail.bitswap.Cid;
import io.startrail.cache.Content;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LinksTest {
  private static final List<Content> LEAVES = Content.leaves(6, 10);
  private static final List<Content> NODES = List.of(Content.file(LEAVES), Content.dagCbor(LEAVES));

  @Test
  void recognisesBothCodecsWithoutACid() {
    List<Cid> expected = LEAVES.stream().map(leaf -> leaf.cid).toList();
    for (Content node : NODES) {
      assertThat(Links.of(null, node.data, 10)).map(Link::cid).isEqualTo(expected);
      assertThat(Links.of(Cid.v1(Cid.RAW, node.key()), node.data, 10)).isEmpty();
    }
  }

  @Test
  void aBlockThatIsCutShortOrRunsOnHasNoLinks() {
    for (Content node : NODES) {
      assertThat(Links.of(null, Arrays.copyOf(node.data, node.data.length - 1), 10)).isEmpty();
      assertThat(Links.of(null, Arrays.copyOf(node.data, node.data.length + 1), 10)).isEmpty();
    }
  }

  @Test
  void deepNestingIsRefused() {
    byte[] link = Content.dagCbor(LEAVES).data;
    byte[] nested = new byte[1_000_000 + link.length];
    Arrays.fill(nested, (byte) 0x81);
    System.arraycopy(link, 0, nested, 1_000_000, link.length);
    assertThat(Links.of(null, nested, 10)).isEmpty();
  }

  @Property(seed = "5", tries = 3000)
  void damageNeverThrows(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] block = NODES.get(random.nextInt(2)).data.clone();
    for (int flips = 1 + random.nextInt(4); flips > 0; flips--) {
      block[random.nextInt(block.length)] = (byte) random.nextInt();
    }
    assertThatCode(() -> LinksFuzzer.fuzzerTestOneInput(block)).doesNotThrowAnyException();
  }
}
