package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class WalksTest {
  private final Dags dags = new Dags();
  private final Cid leaf = dags.raw("leaf");

  @Property(seed = "7", tries = 300)
  void anyRangeComesFromOnlyTheLeavesThatHoldIt(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = new byte[1 + random.nextInt(500)];
    random.nextBytes(bytes);
    int from = random.nextInt(bytes.length);
    int to = from + 1 + random.nextInt(bytes.length - from);
    FileWalk walk = new FileWalk(dags.file(bytes, 10, 3), bytes.length, from, to);

    ByteBuffer read = ByteBuffer.allocate(to - from);
    int leaves = 0;
    for (Walk.Step step = walk.next(); step != null; step = walk.next()) {
      leaves += step.block().codec() == Cid.RAW ? 1 : 0;
      read.put(walk.read(dags.block(step.block())));
    }
    assertThat(read.array()).isEqualTo(Arrays.copyOfRange(bytes, from, to));
    assertThat(leaves).isEqualTo((to - 1) / 10 - from / 10 + 1);
  }

  @Test
  void aFileWhoseSizesLieIsRefused() {
    Cid directory = dags.directory(Map.of());
    for (Cid file :
        List.of(
            dags.fileNode("", List.of(leaf), List.of(5L)),
            dags.fileNode("", List.of(leaf, leaf), List.of(5L)),
            dags.fileNode("", List.of(leaf), List.of(4L)),
            dags.fileNode("", List.of(directory), List.of(5L)))) {
      assertThatThrownBy(() -> run(new FileWalk(file, 5, 0, 5)))
          .isInstanceOf(MalformedException.class);
    }
  }

  @Test
  void hashesNamesAsMurmur3Does() {
    assertThat(Murmur3.hash64(new byte[0])).isZero();
    assertThat(Murmur3.hash64("hello".getBytes(UTF_8))).isEqualTo(0xcbd8a7b341bd9b02L);
    assertThat(Murmur3.hash64("The quick brown fox jumps over the lazy dog".getBytes(UTF_8)))
        .isEqualTo(0xe34bbc7bbc071b6cL);
  }

  @Test
  void findsEveryEntryOfAShardedDirectoryAndNoOther() {
    Map<String, Cid> entries = new HashMap<>();
    for (int i = 0; i < 200; i++) {
      entries.put("é" + i, dags.raw("file " + i));
    }
    Cid sharded = dags.sharded(entries);
    Cid root = dags.directory(Map.of("dir", sharded));

    entries.forEach(
        (name, cid) -> {
          assertThat(resolve(root, "dir", name).roots())
              .map(PathWalk.Root::cid)
              .containsExactly(root, sharded, cid);
          assertThat(resolve(root, "dir", name + "x").missing()).isEqualTo(name + "x");
        });
    assertThat(run(DagWalk.ofDirectory(sharded)))
        .hasSizeGreaterThan(16)
        .allMatch(step -> step.block().codec() == Cid.DAG_PB && step.entity().equals(sharded));
  }

  @Test
  void followsPathsThroughDocuments() {
    Cid directory = dags.directory(Map.of("f", leaf));
    Cid cbor =
        dags.dagCbor(Map.of("a", Map.of("x", leaf), "b", List.of(leaf, directory), "c", "v"));
    String json =
        "{\"a\":{\"x\":{\"/\":\"%s\"}},\"b\":[{\"/\":\"%s\"},{\"/\":\"%s\"}],\"c\":\"v\"}";
    for (Cid root :
        List.of(
            cbor, dags.put(Cid.DAG_JSON, json.formatted(leaf, leaf, directory).getBytes(UTF_8)))) {
      assertThat(resolve(root, "a", "x").target()).isEqualTo(leaf);
      assertThat(resolve(root, "b", "1", "f").roots())
          .containsExactly(
              new PathWalk.Root(root, 0),
              new PathWalk.Root(directory, 2),
              new PathWalk.Root(leaf, 3));
      assertThat(resolve(root, "a").endsInsideBlock()).isTrue();
      assertThat(resolve(root, "c").endsInsideBlock()).isTrue();
      assertThat(resolve(root, "b", "2").missing()).isEqualTo("2");
      assertThat(resolve(root, "c", "d").missing()).isEqualTo("d");
      assertThat(resolve(root, "a", "x", "y").missing()).isEqualTo("y");
      assertThat(Links.of(root, dags.block(root))).hasSize(3);
    }
  }

  @Test
  void walksDepthFirstAndKnowsEachBlocksFile() {
    Cid file = dags.fileNode("", List.of(leaf), List.of(4L));
    Cid root = dags.directory(Map.of("a", file, "b", leaf));
    assertThat(run(DagWalk.ofAll(root)))
        .containsExactly(
            new Walk.Step(root, root),
            new Walk.Step(file, file),
            new Walk.Step(leaf, file),
            new Walk.Step(leaf, leaf));
    assertThat(run(DagWalk.ofBlock(root))).hasSize(1);
  }

  @Test
  void endlessShapesAreRefused() {
    Cid wide = leaf;
    for (int i = 0; i < 4; i++) {
      wide = dags.dagCbor(Collections.nCopies(40_000, wide));
    }
    Walk all = DagWalk.ofAll(wide);
    assertThatThrownBy(() -> run(all)).hasMessageContaining("links open at once");

    Cid deep = leaf;
    Cid chain = leaf;
    for (int i = 0; i < 1100; i++) {
      deep = dags.shard(2, Map.of("0", deep, "1", deep));
      chain = dags.dagCbor(chain);
    }
    Walk shards = new PathWalk(deep, List.of("a"));
    Walk links = new PathWalk(chain, List.of("a"));
    assertThatThrownBy(() -> run(shards)).hasMessageContaining("deeper than their hash");
    assertThatThrownBy(() -> run(links)).hasMessageContaining("over 1024 blocks");
  }

  private PathWalk resolve(Cid root, String... path) {
    PathWalk walk = new PathWalk(root, List.of(path));
    assertThat(run(walk)).isEqualTo(walk.visited());
    return walk;
  }

  private List<Walk.Step> run(Walk walk) {
    List<Walk.Step> steps = new ArrayList<>();
    for (Walk.Step step = walk.next(); step != null; step = walk.next()) {
      steps.add(step);
      walk.visit(dags.block(step.block()));
    }
    return steps;
  }
}
