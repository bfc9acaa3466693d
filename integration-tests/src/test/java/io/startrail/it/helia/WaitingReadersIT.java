package io.startrail.it.helia;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedOutputStream;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A reader that keeps its want open gets its block, if a source exists or returns. */
class WaitingReadersIT extends Scenario {
  @Test
  void everyBlockOfASiteOfEightyFoldersComes() throws Exception {
    Host host = host().start();
    HeliaPeer origin = peerOf(host);
    Map<Cid, byte[]> files = new LinkedHashMap<>();
    Map<Cid, byte[]> folders = new LinkedHashMap<>();
    for (int folder = 0; folder < 80; folder++) {
      List<Cid> entries = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        byte[] file = Content.random(3L * folder + i, 2000);
        files.put(Cid.ofRaw(file), file);
        entries.add(Cid.ofRaw(file));
      }
      folders.putAll(directory(entries, 2000));
    }
    List<Map<Cid, byte[]>> levels =
        List.of(directory(List.copyOf(folders.keySet()), 6200), folders, files);
    for (Map<Cid, byte[]> level : levels) {
      for (Map.Entry<Cid, byte[]> block : level.entrySet()) {
        origin.putUnchecked(block.getKey(), block.getValue());
      }
    }

    Crowd crowd = crowdAt(host);
    for (Map<Cid, byte[]> level : levels) {
      Map<Cid, List<CompletableFuture<byte[]>>> reads = new HashMap<>();
      for (Cid cid : level.keySet()) {
        reads.put(cid, crowd.want(cid));
      }
      reads.forEach((cid, both) -> Crowd.assertAllGive(both, level.get(cid)));
    }
  }

  @Test
  void theRestOfAFileComesWhenASourceReturnsAfterItsPopularityHasLapsed() throws Exception {
    Host host = host().setting("Popularity.Hop", "1s").start();
    int leafBytes = 100_000;
    byte[] file = Content.random(1, 6 * leafBytes);
    HeliaPeer whole = lab.helia(HeliaPeer.Role.CLIENT);
    Cid root = whole.addFile(file, 1, leafBytes);
    HeliaPeer half = peerOf(host);
    half.putUnchecked(root, whole.getBlock(root).join());
    half.addFile(Arrays.copyOf(file, 3 * leafBytes), 1, leafBytes);

    Crowd crowd = crowdAt(host);
    List<CompletableFuture<byte[]>> reads =
        List.of(crowd.first().readFile(root), crowd.second().readFile(root));
    host.agent().awaitMetric("startrail_fetches_total", "not_found", failed -> failed > 0);
    half.stop();
    host.agent().awaitMetric("startrail_pinned_blocks", pinned -> pinned == 0);
    assertThat(reads).noneMatch(CompletableFuture::isDone);

    whole.connect(host.address());
    Crowd.assertAllGive(reads, file);
  }

  /** A UnixFS directory, under its CID. */
  private static Map<Cid, byte[]> directory(List<Cid> entries, long bytesEach) throws IOException {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    CodedOutputStream node = CodedOutputStream.newInstance(block);
    for (int i = 0; i < entries.size(); i++) {
      ByteArrayOutputStream link = new ByteArrayOutputStream();
      CodedOutputStream fields = CodedOutputStream.newInstance(link);
      fields.writeByteArray(1, entries.get(i).toBytes());
      fields.writeString(2, "%03d".formatted(i));
      fields.writeUInt64(3, bytesEach);
      fields.flush();
      node.writeByteArray(2, link.toByteArray());
    }
    node.writeByteArray(1, new byte[] {8, 1});
    node.flush();
    byte[] bytes = block.toByteArray();
    return Map.of(Cid.v1(Cid.DAG_PB, HashFunction.SHA2_256.hash(bytes)), bytes);
  }
}
