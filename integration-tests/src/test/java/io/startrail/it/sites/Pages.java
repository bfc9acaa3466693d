package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A directory of files that a Kubo publishes. */
public final class Pages {
  private final Map<String, byte[]> files = new TreeMap<>();
  private final Path directory;

  public Pages(Lab lab) throws IOException {
    directory = Files.createTempDirectory(lab.directory(), "site");
  }

  public Pages with(String path, long seed, int size) throws IOException {
    byte[] content = Content.random(seed, size);
    Path file = directory.resolve(path);
    Files.createDirectories(file.getParent());
    Files.write(file, content);
    files.put(path, content);
    return this;
  }

  /** Gives the root. */
  public String addTo(Kubo publisher, String... flags) throws IOException {
    List<String> command = new ArrayList<>(List.of("add", "-r", "-Q", directory.toString()));
    command.addAll(List.of(flags));
    return publisher.cli(command.toArray(String[]::new));
  }

  public Map<String, byte[]> files() {
    return files;
  }

  public long bytes() {
    return files.values().stream().mapToLong(content -> content.length).sum();
  }

  public void assertAllReadBy(Kubo reader, String root) throws Exception {
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      byte[] read = KuboDht.read(reader, root + "/" + file.getKey());
      assertThat(Arrays.equals(read, file.getValue())).as("%s is intact", file.getKey()).isTrue();
    }
  }
}
