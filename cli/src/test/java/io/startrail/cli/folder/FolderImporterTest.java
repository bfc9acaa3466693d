package io.startrail.cli.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagWriter;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.URI;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code SameCidsIT} compares the CIDs with Kubo's. */
class FolderImporterTest {
  private static final int LEAF = DagWriter.USUAL_LEAF_BYTES;

  @TempDir Path folder;

  private static FolderDag read(Path top) throws IOException {
    return FolderImporter.read(top, false, (files, bytes) -> {});
  }

  private static List<String> names(FolderDag dag) throws IOException {
    return Links.of(dag.root(), dag.read(dag.root())).stream().map(Link::name).toList();
  }

  private Path withRawName(String escaped) throws IOException {
    return Files.createFile(Path.of(URI.create(folder.toUri() + escaped)));
  }

  @Test
  void leavesAreReadFromTheirPlaceInTheFile() throws IOException {
    byte[] bytes = new byte[2 * LEAF + 7];
    new Random(1).nextBytes(bytes);
    FolderDag dag = read(Files.write(folder.resolve("file"), bytes));

    List<Cid> leaves = dag.children(dag.root());

    assertThat(leaves).hasSize(3);
    assertThat(dag.read(leaves.get(1))).isEqualTo(Arrays.copyOfRange(bytes, LEAF, 2 * LEAF));
    assertThat(dag.length(leaves.get(2))).isEqualTo(7);
    assertThat(dag.bytes()).isEqualTo(bytes.length + dag.length(dag.root()));
  }

  @Test
  void aFileThatChangedSinceItWasHashedIsNamed() throws IOException {
    Path file = Files.writeString(folder.resolve("page"), "first");
    FolderDag dag = read(folder);
    Cid leaf = Cid.ofRaw("first".getBytes(UTF_8));

    for (String later : List.of("other", "cut")) {
      Files.writeString(file, later);
      assertThatIOException()
          .isThrownBy(() -> dag.read(leaf))
          .withMessageContaining("page: it changed");
    }
    Files.delete(file);
    assertThatIOException()
        .isThrownBy(() -> dag.read(leaf))
        .withMessageContaining("page: it changed");
  }

  @Test
  void aFileThatGrowsWhileItIsHashedIsNamed() throws IOException {
    Path file = Files.write(folder.resolve("log"), new byte[LEAF]);
    FolderImporter.Progress appending =
        (files, bytes) -> {
          try {
            Files.write(file, new byte[1], StandardOpenOption.APPEND);
          } catch (IOException e) {
            throw new AssertionError(e);
          }
        };

    assertThatIOException()
        .isThrownBy(() -> FolderImporter.read(folder, false, appending))
        .withMessageContaining("log: it changed");
  }

  @Test
  void hiddenEntriesAreLeftOutButAHiddenTopIsNot() throws IOException {
    Path top = Files.createDirectory(folder.resolve(".output"));
    Files.writeString(top.resolve(".env"), "secret");
    Files.writeString(top.resolve("page"), "public");

    assertThat(names(read(top))).containsExactly("page");
    assertThat(names(FolderImporter.read(top, true, (files, bytes) -> {})))
        .containsExactly(".env", "page");
  }

  @Test
  void onlyASymlinkAtTheTopIsFollowed() throws IOException {
    Path site = Files.createDirectory(folder.resolve("site"));
    Files.createSymbolicLink(site.resolve("out"), Files.writeString(folder.resolve("key"), "k"));

    FolderDag dag = read(Files.createSymbolicLink(folder.resolve("result"), site));

    assertThat(dag.root()).isEqualTo(read(site).root());
    assertThat(dag.children(dag.root())).extracting(Cid::codec).containsExactly(Cid.DAG_PB);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void namesAreUtf8InAnyLocale() throws IOException {
    withRawName("caf%C3%A9+%2541");
    assertThat(names(read(folder))).containsExactly("caf\u00e9+%41");

    withRawName("caf%E9");
    assertThatIOException().isThrownBy(() -> read(folder)).withMessageContaining("is not UTF-8");
  }

  @Test
  void aSocketIsRefused() throws IOException {
    try (ServerSocketChannel socket = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      socket.bind(UnixDomainSocketAddress.of(folder.resolve("s")));

      assertThatIOException()
          .isThrownBy(() -> read(folder))
          .withMessageContaining("s: it is a socket");
    }
  }

  @Test
  void moreBlocksThanTheHeapCanListAreRefusedAndRepeatsCountOnce() throws IOException {
    Files.writeString(folder.resolve("a"), "same");
    Files.writeString(folder.resolve("b"), "same");
    assertThat(FolderImporter.read(folder, false, (files, bytes) -> {}, 2).files()).isEqualTo(2);

    Files.writeString(folder.resolve("c"), "other");
    assertThatIOException()
        .isThrownBy(() -> FolderImporter.read(folder, false, (files, bytes) -> {}, 2))
        .withMessageContaining("-Xmx");
  }
}
