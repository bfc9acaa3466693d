package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

class DiskFaultsIT {
  private static final int SIZE = 100_000;
  private static final List<UnaryOperator<byte[]>> DAMAGES =
      List.of(
          data -> Arrays.copyOf(data, 0),
          data -> Arrays.copyOf(data, SIZE / 2),
          data -> Arrays.copyOf(data, SIZE - 1),
          data -> Arrays.copyOf(data, SIZE + 1),
          data -> flipBit(data, 0),
          data -> flipBit(data, SIZE - 1));

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void damagedFilesAreDroppedAndFetchedAgain() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    byte[] intact = Content.random(-1, SIZE);
    Cid intactCid = Repos.putInCache(builder.repo(), intact);
    List<Cid> damaged = new ArrayList<>();
    for (UnaryOperator<byte[]> damage : DAMAGES) {
      byte[] block = Content.random(damaged.size(), SIZE);
      Cid cid = Repos.putInCache(builder.repo(), block);
      Files.write(builder.repo().blockFile(cid), damage.apply(block));
      damaged.add(cid);
    }
    Host host = builder.start();
    Node reader = Peers.reader(host, lab);

    var reads = damaged.stream().map(cid -> reader.get(cid, PATIENCE)).toList();
    host.agent().awaitMetric("startrail_evictions_total", "corrupt", n -> n == DAMAGES.size());
    assertThat(reader.get(intactCid, PATIENCE).join()).isEqualTo(intact);

    host.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes >= SIZE);
    assertThat(host.metric("startrail_served_blocks_total")).isEqualTo(1);
    assertThat(reads).noneMatch(read -> read.isDone());
    await("the files to go").until(() -> damaged.stream().noneMatch(host.repo()::caches));

    byte[] block = Content.random(0, SIZE);
    assertThat(host.repo().blockFile(Peers.around(host, lab).share(block))).hasBinaryContent(block);
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs a mount namespace")
  void aFullDiskPausesCachingUntilThereIsRoom() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    Path cache = Files.createDirectory(builder.repo().cache());
    Host host = builder.wrappedIn(onSmallDisk(cache)).start();
    Path ballast = Path.of("/proc/" + host.process().process().pid() + "/root" + cache, "ballast");
    Peers peers = Peers.around(host, lab);
    byte[] before = Content.random(1, SIZE);
    Cid cached = peers.share(before);

    assertThatIOException().isThrownBy(() -> Files.write(ballast, new byte[4 << 20]));
    byte[] during = Content.random(2, SIZE);
    var unused = peers.want(during);
    host.agent().awaitMetric("startrail_disk_paused", paused -> paused == 1);
    host.process().awaitOutput("caching is paused: .*(?i:space|full)");

    unused = peers.want(Content.random(3, SIZE));
    host.agent().awaitMetric("startrail_skipped_fetches_total", "disk", skips -> skips > 0);
    assertThat(host.metric("startrail_fetches_total", "stored")).isEqualTo(1);
    assertThat(Peers.reader(host, lab).get(cached, PATIENCE).join()).isEqualTo(before);

    Files.delete(ballast);
    host.process().awaitOutput("caching has resumed");
    assertThat(host.metric("startrail_disk_paused")).isZero();
    peers.share(Content.random(4, SIZE));
    Peers.around(host, lab).share(during);
  }

  /** Mounts 2 MB on the directory, for one process alone. Skips the test where that is refused. */
  private String[] onSmallDisk(Path directory) throws Exception {
    List<String> command = new ArrayList<>(List.of("unshare", "--mount"));
    if (!System.getProperty("user.name").equals("root")) {
      command.add("--map-root-user");
    }
    command.addAll(
        List.of(
            "sh", "-ec", "mount -t tmpfs -o size=2m small \"$0\"; exec \"$@\"", directory + ""));
    Child trial = lab.start("mount", new ProcessBuilder(command));
    assumeTrue(trial.awaitExit() == 0, () -> "a tmpfs cannot be mounted: " + trial.stderr());
    return command.toArray(String[]::new);
  }

  private static byte[] flipBit(byte[] data, int index) {
    data[index] ^= 1;
    return data;
  }
}
