package io.startrail.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.run.Loop;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditSearchTest {
  private static final Cid ROOT = Cid.v0(key(-1));

  @TempDir Path folder;

  private static Multihash key(int number) {
    return HashFunction.SHA2_256.hash(Integer.toString(number).getBytes(UTF_8));
  }

  private static Decision decision(Decision.Action action, int block, String path) {
    CachedFile file = new CachedFile(ROOT, path, 9, 4, 0, 0, false, 3, 1, 27);
    return new Decision(Instant.ofEpochMilli(block), action, key(block), 5, "why", file, ROOT);
  }

  private static Decision evicted(int block) {
    return decision(Decision.Action.EVICTED, block, "/ipfs/a\"\n\u202e");
  }

  private void append(String file, List<Decision> decisions) throws IOException {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Decision decision : decisions) {
      lines.writeBytes(AuditLine.format(decision));
    }
    append(file, lines.toByteArray());
  }

  private void append(String file, byte[] bytes) throws IOException {
    Files.write(folder.resolve(file), bytes, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  private Decision find(int block) {
    Loop loop = new Loop(() -> 0, failure -> {});
    Disk disk = new Disk(loop, Runnable::run, Runnable::run);
    CompletableFuture<Decision> found = new CompletableFuture<>();
    new AuditSearch(disk, () -> List.of(folder.resolve("new"), folder.resolve("old")))
        .find(Set.of(key(block)), found::complete);
    loop.turn(() -> {}, () -> {});
    assertThat(found).isDone();
    return found.join();
  }

  @Test
  void findsEachLineOfALogOfSeveralChunks() throws IOException {
    List<Decision> all = IntStream.range(0, 1000).mapToObj(AuditSearchTest::evicted).toList();
    append("new", all);
    assertThat(Files.size(folder.resolve("new"))).isGreaterThan(2 * (128 << 10));
    assertThat(IntStream.range(0, 1000).mapToObj(this::find).toList()).isEqualTo(all);
  }

  @Test
  void theNewestChangeCountsAndAProjectionDoesNot() throws IOException {
    assertThat(find(1)).isNull();
    append("old", List.of(evicted(1), evicted(2)));
    Decision cached = decision(Decision.Action.CACHED, 1, null);
    append("new", List.of(evicted(1), cached, decision(Decision.Action.WOULD_CACHE, 1, null)));
    assertThat(find(1)).isEqualTo(cached);
    assertThat(find(2)).isEqualTo(evicted(2));
    assertThat(find(3)).isNull();
  }

  @Test
  void passesOverDamageAndOverlongLines() throws IOException {
    append("new", List.of(evicted(1), decision(Decision.Action.CACHED, 1, "x".repeat(300_000))));
    append("new", new byte[300_000]);
    append("new", "\n".getBytes(UTF_8));
    byte[] line = AuditLine.format(decision(Decision.Action.CACHED, 1, null));
    append("new", Arrays.copyOf(line, line.length - 20));
    assertThat(find(1)).isEqualTo(evicted(1));
  }

  @Test
  void aDamagedLineIsReadOrDroppedAndNeverThrows() throws IOException {
    String line = new String(AuditLine.format(evicted(1)), UTF_8);
    List<Decision> read = new ArrayList<>();
    for (int at = 0; at < line.length(); at++) {
      for (String damage : List.of("", "\0", "\"", "{", "[", "}", "-", "9".repeat(20))) {
        read.add(AuditLine.parse(line.substring(0, at) + damage + line.substring(at + 1)));
      }
    }
    assertThat(read).contains(evicted(1)).containsNull();
  }
}
