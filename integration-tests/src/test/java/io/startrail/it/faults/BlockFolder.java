package io.startrail.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.it.harness.Repo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** What a cache's blocks directory really holds, whatever the agent says. */
record BlockFolder(Path path) {
  static BlockFolder of(Repo repo) {
    return new BlockFolder(repo.cache().resolve("blocks"));
  }

  /**
   * Directories included. A walk beside a writer may see a victim and its successor, so two are
   * made.
   */
  long diskBytes() throws IOException, InterruptedException {
    return Math.min(du(), du());
  }

  /** Fails if a file that is named as a block is not that raw block. */
  List<Cid> wholeBlocks() throws IOException {
    List<Cid> cids = new ArrayList<>();
    for (Path file : files(false)) {
      Cid cid = Cid.ofRaw(Files.readAllBytes(file));
      assertThat(cid.multihash())
          .as("the hash of %s", file)
          .isEqualTo(Multihash.decode(HexFormat.of().parseHex(file.getFileName().toString())));
      cids.add(cid);
    }
    return cids;
  }

  int blocks() throws IOException {
    return files(false).size();
  }

  List<Path> drafts() throws IOException {
    return files(true);
  }

  private List<Path> files(boolean drafts) throws IOException {
    if (!Files.exists(path)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.walk(path)) {
      return paths
          .filter(file -> Files.isRegularFile(file) && file.endsWith("draft") == drafts)
          .toList();
    }
  }

  private long du() throws IOException, InterruptedException {
    Process du =
        new ProcessBuilder("du", "-sk", path.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    String output = new String(du.getInputStream().readAllBytes(), UTF_8);
    du.waitFor();
    return 1024 * Long.parseLong(output.substring(0, output.indexOf('\t')));
  }
}
