package io.startrail.cache.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DenialTest extends StoreCase {
  private final Piece shared = leaf(0, 1000);
  private final List<Piece> own = leaves(1, 3, 1000);
  private Piece branch;
  private Piece root;
  private Piece other;

  @BeforeEach
  void cacheTwoFilesThatShareALeaf() throws IOException {
    branch = node(own);
    root = node(List.of(branch, shared));
    other = node(List.of(shared));
    start();
    put(root);
    put(root, root, "", branch);
    own.forEach(leaf -> put(root, branch, "", leaf));
    put(root, root, "", shared);
    put(other);
    put(other, other, "", shared);
    pass(1);
  }

  @Test
  void denyingARootRemovesWhatWasCachedOnlyForIt() throws IOException {
    deny("/ipfs/" + root.cid());

    assertOnlyTheOtherFileIsLeft();
    assertThat(put(root, branch, "", own.get(0))).isEqualTo(Event.FETCH_CANCELLED);
  }

  @Test
  void aRootDeniedWhileStoppedIsNeverServedAfterTheStart() throws IOException {
    stop();
    deny("/ipfs/" + root.cid());
    open();

    while (step()) {
      assertThat(own).allMatch(leaf -> store.find(leaf.key()) == null);
    }
    assertOnlyTheOtherFileIsLeft();
  }

  @Test
  void theCatalogueFindsLeavesWhoseRootHasGone() throws IOException {
    assertThat(purge(root, false)).isEqualTo(new Purged(1, root.data().length));
    assertThat(own).allMatch(this::holds);
    start();

    assertThat(purge(root, true).blocks()).isEqualTo(4);
    assertOnlyTheOtherFileIsLeft();
  }

  @Test
  void linksFindLeavesThatAreNotInTheCatalogue() throws IOException {
    stop();
    Files.delete(CacheDirectory.under(repo).resolve("catalogue"));
    start();
    put(other, other, "", shared);

    deny("/ipfs/" + root.cid());

    assertOnlyTheOtherFileIsLeft();
  }

  @Test
  void aRecursivePurgeWorksOnAStoppedNode() throws IOException {
    stop();

    assertThat(OfflinePurge.run(repo, root.key(), true, false, settings).blocks()).isEqualTo(5);

    start();
    assertOnlyTheOtherFileIsLeft();
    assertThat(Files.readAllLines(CacheDirectory.under(repo).resolve("audit.log")))
        .filteredOn(line -> line.contains("purged"))
        .hasSize(5);
  }

  @Test
  void aFileCachedForItselfOutlivesADirectoryThatLinksToIt() throws IOException {
    Piece folder = node(List.of(other));
    put(folder);
    put(folder, folder, "a\"\n.png", other);
    put(folder, other, "", shared);

    assertThat(purge(folder, true).blocks()).isOne();
    assertThat(List.of(other, shared)).allMatch(this::holds);
  }

  @Test
  void aLeafHeardOfBeforeItsRootGoesWithIt() throws IOException {
    Piece early = leaf(9, 1000);
    Piece late = node(List.of(early));
    put(early);
    put(late);

    assertThat(purge(late, true).blocks()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"img/a.png", "img", "im*"})
  void aPathRuleRemovesThatFileAndKeepsItOut(String path) throws IOException {
    Piece part = leaf(10, 1000);
    Piece png = node(List.of(part));
    Piece images = node(List.of(png));
    Piece page = leaf(11, 1000);
    Piece site = node(List.of(images, page));
    put(site);
    put(site, site, "index.html", page);
    put(site, site, "img", images);
    put(site, images, "a.png", png);
    put(site, png, "", part);
    start();

    deny("/ipfs/" + site.cid() + "/" + path);

    assertThat(List.of(png, part)).noneMatch(this::holds);
    assertThat(List.of(site, page)).allMatch(this::holds);
    assertThat(holds(images) ? put(site, images, "a.png", png) : put(site, site, "img", images))
        .isEqualTo(Event.FETCH_CANCELLED);
  }

  private Purged purge(Piece block, boolean recursive) {
    CompletableFuture<Purged> result = new CompletableFuture<>();
    store.purge(block.key(), recursive, new UploadGuard(any -> false, true), result);
    settle();
    return result.getNow(null);
  }

  private void assertOnlyTheOtherFileIsLeft() {
    assertThat(List.of(root, branch)).noneMatch(this::holds);
    assertThat(own).noneMatch(this::holds);
    assertThat(List.of(other, shared)).allMatch(this::holds);
  }
}
