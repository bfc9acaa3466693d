package io.startrail.cache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CacheDirectoryTest {
  @TempDir Path repo;

  /** Later releases must keep passing this, unchanged or through a migration. */
  @Test
  void opensFormatOne() throws IOException {
    Path shard = Files.createDirectories(repo.resolve("startrail/blocks/ad"));
    Files.writeString(repo.resolve("startrail/version"), "1\n");
    Files.writeString(
        shard.resolve("1220ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"),
        "abc");
    Files.writeString(shard.resolve("notes.txt"), "not a block");
    byte[] abc = {'a', 'b', 'c'};
    try (CacheDirectory directory = CacheDirectory.open(repo)) {
      BlockFiles files = new BlockFiles(directory);
      assertThat(files.list(0xad))
          .containsExactly(new BlockFiles.Found(Cid.ofRaw(abc).multihash(), 3));
      assertThat(files.read(Cid.ofRaw(abc).multihash())).isEqualTo(abc);
    }
  }

  @ParameterizedTest
  @CsvSource({"3, newer than this agent's 2", "one, no format number"})
  void leavesAnUnknownFormatUntouched(String stamp, String message) throws IOException {
    Path path = Files.createDirectories(CacheDirectory.under(repo));
    Files.writeString(path.resolve("version"), stamp);
    assertThatThrownBy(() -> CacheDirectory.open(repo)).hasMessageContaining(message);
    assertThat(path.toFile().list()).containsExactly("version");
  }

  @Test
  void hasOneHolderAtATime() throws IOException {
    try (CacheDirectory held = CacheDirectory.open(repo)) {
      assertThat(held.path().resolve("version")).hasContent("1");
      assertThatThrownBy(() -> CacheDirectory.open(repo)).hasMessageContaining("held by another");
    }
    CacheDirectory.open(repo).close();
  }

  @Test
  void namesWhatIsInTheWay() throws IOException {
    Files.createFile(CacheDirectory.under(repo));
    assertThatThrownBy(() -> CacheDirectory.open(repo))
        .hasMessageContaining("a file is in the way");
  }
}
