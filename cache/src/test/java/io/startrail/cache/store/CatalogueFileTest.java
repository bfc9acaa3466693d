package io.startrail.cache.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.CachedFile;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogueFileTest extends StoreCase {
  private final List<Piece> parts = leaves(0, 3, 1000);

  @Test
  void filesAndTheirPathsSurviveARestartAndReachTheAuditLog() throws IOException {
    Piece file = node(parts);
    Piece folder = node(List.of(file));
    start();
    put(folder);
    put(folder, folder, "a\"\n\u202e.png", file);
    put(folder, file, "", parts.get(0));
    pass(1);
    start();

    long size = file.data().length;
    assertThat(space.inventory.fileOf(parts.get(0).key(), 0))
        .isEqualTo(
            new CachedFile(
                file.cid(),
                "/ipfs/" + folder.cid() + "/a\"\n\u202e.png",
                size + 3000,
                size + 1000,
                2,
                0,
                false,
                0,
                0,
                0));
    assertThat(Files.readAllLines(CacheDirectory.under(repo).resolve("audit.log")))
        .hasSize(3)
        .last()
        .asString()
        .contains("\"file\":{\"cid\":\"" + file.cid(), "/a\\\"\\n\\u202E.png");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTornEndLosesNeitherEarlierNorLaterEntries(boolean zeros) throws IOException {
    Piece file = node(parts);
    start();
    put(file);
    put(file, file, "", parts.get(0));
    stop();
    Files.write(
        catalogue(), zeros ? new byte[4096] : new byte[] {0, 90, 1}, StandardOpenOption.APPEND);

    start();
    put(file, file, "", parts.get(1));
    start();

    assertThat(space.inventory.fileOf(file.key(), 0).heldBlocks()).isEqualTo(3);
  }

  @Test
  void itStaysInProportionAsBlocksPassAndIsReadInPages() throws IOException {
    set(Options.BLOCKS_MAX, "1500");
    start();
    for (int round = 0; round < 8; round++) {
      leaves(round * 500, 500, 8).forEach(this::put);
      pass(1);
    }
    start();

    assertThat(space.index.catalogue().entries()).isEqualTo(1500);
    assertThat(Files.size(catalogue())).isBetween(1L << 17, 3300L * 102);
  }

  private Path catalogue() {
    return CacheDirectory.under(repo).resolve("catalogue");
  }
}
