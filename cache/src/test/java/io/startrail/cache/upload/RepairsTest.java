package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RepairsTest extends UploadCase {
  private final List<Content> site = tree(1, 2, 3);

  @BeforeEach
  void uploadToASmallCache() {
    cache.set(Options.STORAGE_MAX, "100kB");
    deploy(site);
    network.run(2);
  }

  private void damage(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);
    cache.restart();
    network.run(2);
  }

  private boolean isDamageShown() {
    return problems().stream().anyMatch(problem -> problem.contains("upload it again"));
  }

  @Test
  void aDamagedBlockThatNobodyReadsIsFoundAndFetchedAgain() throws IOException {
    damage(cache.fileOf(site.get(2)));
    assertThat(isDamageShown()).isTrue();
    assertThat(cache.log).anyMatch(line -> line.contains("1 of the uploads' blocks are lost"));
    origin.holding(site);
    network.run(120);
    assertThat(isDamageShown()).isFalse();
    assertThat(cache.fileOf(site.get(2))).hasBinaryContent(site.get(2).data);
  }

  @Test
  void theFilesBelowADamagedDirectoryStayAndUploadingItAgainMendsTheSite() throws IOException {
    damage(cache.fileOf(site.get(0)));
    cache.restart();
    flood();
    assertThat(isDamageShown()).isTrue();
    deploy(site.subList(0, 1));
    assertThat(isDamageShown()).isFalse();
    assertThat(site).allMatch(this::isServed);
  }

  @Test
  void aDamagedOldVersionLeavesTheHistory() throws IOException {
    deploy(tree(1, 2, 4));
    damage(cache.fileOf(site.get(3)));
    assertThat(pinnedRoots()).containsExactly(rootOf(tree(1, 2, 4)));
    assertThat(isDamageShown()).isFalse();
  }

  @Test
  void aDamagedListOfBlocksIsMadeAgain() throws IOException {
    Path list = file("uploads/" + rootOf(site));
    long size = Files.size(list);
    Files.write(list, new byte[2]);
    cache.restart();
    flood();
    assertThat(site).allMatch(cache::caches);
    assertThat(list).hasSize(size);
  }

  @Test
  void whileTheLedgerIsDamagedNothingIsEvictedOrOverwritten() throws IOException {
    deploy(tree(4));
    network.run(2);
    Path ledger = file("uploads/ledger");
    byte[] good = Files.readAllBytes(ledger);
    damage(ledger);
    assertThat(refusalOf(() -> upload(tree(5)))).hasMessageContaining("ledger: it is damaged");
    flood();
    assertThat(site).allMatch(this::isServed);
    Files.write(ledger, good);
    network.run(6);
    assertThat(pinnedRoots()).containsExactly(rootOf(tree(4)), rootOf(site));
  }
}
