package io.startrail.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cli.folder.FolderDag;
import io.startrail.cli.folder.FolderImporter;
import io.startrail.dag.DagNode;
import io.startrail.dag.DagWriter;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Folders get the CIDs that the real Kubo gives them. */
class SameCidsIT {
  private static final long SEED = Long.getLong("it.seed", 1);
  private static final int LEAF = DagWriter.USUAL_LEAF_BYTES;
  private static final long LARGE_FILE = Long.getLong("it.fileBytes", 174L * LEAF + 1);
  private static final int[] SIZES = {0, 0, 1, 100, 5000, LEAF - 1, LEAF, LEAF + 1, 3 * LEAF};

  /** The last two sort one way in UTF-8, and the other way in Java's UTF-16. */
  private static final List<String> SYLLABLES =
      List.of(
          "a",
          "B",
          "0",
          " ",
          ".",
          "+",
          "%41",
          "#?",
          "\"",
          "\\",
          "\n",
          "\u00e9",
          "e\u0301",
          "\u65e5",
          "\uff5e",
          "\ud83c\udf20");

  @RegisterExtension final Lab lab = new Lab();
  private final Random random = new Random(SEED);
  private Kubo kubo;

  @Test
  void forEveryKindOfTree() throws Exception {
    kubo = lab.kubo(lab.internet().publicMachine()).start();

    assertSameCid(folder("empty"));
    assertSameCid(Files.createFile(lab.directory().resolve("empty file")));
    Path tree = folder("tree");
    grow(tree, 3);
    addSymlinks(tree);
    Cid withoutHidden = assertSameCid(tree).root();
    assertThat(assertSameCid(tree, "--hidden").root()).isNotEqualTo(withoutHidden);
    shardsAtKubosThreshold();
    assertSameCid(flat("20000 files", 20_000, 9));
    assertSameCid(largeFile());
    hasThreeLevelsOfLinks();
  }

  /** With CIDs of 36 bytes, 1,024 names of 220 come to the threshold of 256 KiB exactly. */
  private void shardsAtKubosThreshold() throws IOException {
    Path folder = flat("threshold", 1023, 220);
    Path last = Files.createFile(named(folder, "\u00e9".repeat(110)));
    assertThat(rootOf(assertSameCid(folder))).isInstanceOf(DagNode.Directory.class);

    Files.move(last, named(folder, "\u00e9".repeat(110) + "x"));
    assertThat(rootOf(assertSameCid(folder))).isInstanceOf(DagNode.Shard.class);
  }

  /** With the usual leaves, that would take 8 GB. */
  private void hasThreeLevelsOfLinks() throws IOException {
    Path file = Files.write(lab.directory().resolve("deep"), Content.random(SEED, 174 * 174 + 1));
    try (InputStream in = Files.newInputStream(file)) {
      assertThat(new DagWriter(1, (cid, block) -> {}).file(in).link().cid())
          .isEqualTo(kubosCid(file, "--chunker=size-1"));
    }
  }

  private FolderDag assertSameCid(Path path, String... flags) throws IOException {
    FolderDag ours = FolderImporter.read(path, flags.length > 0, (files, bytes) -> {});
    assertThat(ours.root()).as("%s with seed %d", path, SEED).isEqualTo(kubosCid(path, flags));
    return ours;
  }

  private Cid kubosCid(Path path, String... flags) throws IOException {
    List<String> command = new ArrayList<>(List.of("add", "-rQ", "--cid-version=1", "--only-hash"));
    command.addAll(List.of(flags));
    command.add(path.toString());
    return Cid.parse(kubo.cli(command.toArray(String[]::new)));
  }

  private static DagNode rootOf(FolderDag dag) throws IOException {
    return DagNode.of(dag.root(), dag.read(dag.root()));
  }

  private void grow(Path folder, int depth) throws IOException {
    for (String start : SYLLABLES) {
      String end = SYLLABLES.get(random.nextInt(SYLLABLES.size()));
      Path path = named(folder, start + random.nextInt(10) + end);
      int kind = random.nextInt(2 * SIZES.length);
      if (kind < SIZES.length) {
        Files.write(path, Content.random(random.nextLong(), SIZES[kind]));
      } else if (kind < SIZES.length + 3 && depth > 1) {
        grow(Files.createDirectory(path), depth - 1);
      } else {
        Files.createDirectory(path);
      }
    }
  }

  /** Java would tidy these targets, and in the C locale could not write some of them. */
  private void addSymlinks(Path folder) throws IOException, InterruptedException {
    String script =
        """
        set -e; e=$(printf '\\303\\251'); mkdir "dir$e" only-hidden; touch only-hidden/.file
        ln -s nowhere dangling; ln -s . loop; ln -s ..//a/./b/ untidy; ln -s . .hidden
        ln -s "dir$e" "$e"; ln -s "dir$e/" slash; ln -s "$PWD/dir$e" absolute; ln -s "..//$e+ %41" odd
        """;
    Child shell =
        lab.start("ln", new ProcessBuilder("sh", "-c", script).directory(folder.toFile()));
    assertThat(shell.awaitExit()).withFailMessage(shell::output).isZero();
  }

  private Path flat(String name, int files, int nameBytes) throws IOException {
    Path folder = folder(name);
    for (int i = 0; i < files; i++) {
      Path file = folder.resolve(("%0" + nameBytes + "d").formatted(i));
      Files.write(file, Content.random(random.nextLong(), random.nextInt(200)));
    }
    return folder;
  }

  private Path largeFile() throws IOException {
    Path file = lab.directory().resolve("large");
    try (OutputStream out = Files.newOutputStream(file)) {
      for (long left = LARGE_FILE; left > 0; left -= LEAF) {
        out.write(Content.random(random.nextLong(), (int) Math.min(left, LEAF)));
      }
    }
    return file;
  }

  private Path folder(String name) throws IOException {
    return Files.createDirectory(lab.directory().resolve(name));
  }

  /** By way of a URI, which works in any locale. */
  private static Path named(Path folder, String name) {
    String escaped = URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
    return Path.of(URI.create(folder.toUri() + escaped));
  }
}
