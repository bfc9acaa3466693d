package io.startrail.testbed.crowd;

import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.plan.EnumNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** What an origin publishes: random files, in the order in which they are read. */
public final class Content {
  private static final int SITE_FILES = 100;
  private static final int PAGE_BYTES = 30_000;
  private static final int MIN_ASSET_BYTES = 2_000;
  private static final int MAX_ASSET_BYTES = 120_000;
  private static final List<String> ASSET_FOLDERS = List.of("css", "js", "img", "fonts");
  private static final int TINY_FILE_BYTES = 500;
  private static final int TINY_FILES_PER_FOLDER = 100;

  /** The path of a file that is itself the root. */
  private static final String ROOT = "";

  /** What a crowd reads. Each is about 3 MB. */
  public enum Kind {
    FILE,
    SITE;

    public String label() {
      return EnumNames.dashed(this);
    }

    Content generate(long seed) {
      return this == FILE ? new Content(Map.of(ROOT, Crowd.file(seed))) : site(seed);
    }
  }

  /**
   * The CIDs that an origin gave.
   *
   * @param files those of the files, which are not the directories or the chunks
   */
  record Published(String root, List<String> files) {}

  /** By the path that follows the root's CID. */
  private final Map<String, byte[]> files;

  private Content(Map<String, byte[]> files) {
    this.files = files;
  }

  /** A page, and then its assets, whose sizes are log-uniform. */
  private static Content site(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put("/index.html", bytes(random, PAGE_BYTES));
    for (int i = 1; i < SITE_FILES; i++) {
      double size =
          Math.exp(random.nextDouble(Math.log(MIN_ASSET_BYTES), Math.log(MAX_ASSET_BYTES)));
      files.put(
          "/" + ASSET_FOLDERS.get(i % ASSET_FOLDERS.size()) + "/" + i, bytes(random, (int) size));
    }
    return new Content(files);
  }

  static Content tinyFiles(long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, byte[]> files = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      files.put("/" + i / TINY_FILES_PER_FOLDER + "/" + i, bytes(random, TINY_FILE_BYTES));
    }
    return new Content(files);
  }

  List<Map.Entry<String, byte[]>> files() {
    return List.copyOf(files.entrySet());
  }

  long size() {
    return files.values().stream().mapToLong(file -> file.length).sum();
  }

  /** Adds it to a Kubo, by way of a new directory. */
  Published addTo(Kubo origin, Path directory) throws IOException {
    byte[] single = files.get(ROOT);
    if (single != null) {
      String root = origin.add(single);
      return new Published(root, List.of(root));
    }
    for (Map.Entry<String, byte[]> file : files()) {
      Path path = Path.of(directory + file.getKey());
      Files.createDirectories(path.getParent());
      Files.write(path, file.getValue());
    }
    // A line for each file, then one for each directory, and the root comes last.
    List<String> cids =
        origin
            .cli("add", "--recursive", "--quiet", "--cid-version=1", directory.toString())
            .lines()
            .toList();
    return new Published(cids.get(cids.size() - 1), cids.subList(0, files.size()));
  }

  private static byte[] bytes(SplittableRandom random, int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }
}
