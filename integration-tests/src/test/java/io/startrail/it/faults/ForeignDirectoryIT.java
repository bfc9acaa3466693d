package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import io.startrail.it.harness.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A cache directory that is not this agent's to use. */
class ForeignDirectoryIT {
  private static final byte[] CACHED = Content.random(1, 5000);
  private static final byte[] HOSTS_OWN = Content.random(2, 5000);

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aNewerFormatIsLeftUntouched() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    Repos.putInCache(builder.repo(), CACHED);
    Files.writeString(builder.repo().cache().resolve("version"), "3\n");

    runsWithoutTouching(builder, builder.repo(), "has format 3, newer than");
  }

  @Test
  void aDirectoryThatAnotherProcessHoldsIsLeftUntouched() throws Exception {
    HostBuilder first = lab.host(HostKind.EMBEDDED);
    Cid cid = Repos.putInCache(first.repo(), CACHED);
    Host holder = first.start();
    Wait.await("the holder's own last write")
        .until(() -> Files.exists(holder.repo().cache().resolve("announced")));
    HostBuilder second = lab.host(HostKind.EMBEDDED);
    Files.createSymbolicLink(second.repo().cache(), holder.repo().cache());

    runsWithoutTouching(second, holder.repo(), "is held by another process");

    assertThat(Peers.reader(holder, lab).get(cid, PATIENCE).join()).isEqualTo(CACHED);
  }

  private void runsWithoutTouching(HostBuilder builder, Repo owner, String reason)
      throws Exception {
    // An agent that took the directory would have to evict the block.
    builder.setting("StorageMax", 1000);
    Cid own = Repos.putInHost(builder.repo(), HOSTS_OWN);
    Map<Path, Object> before = listing(owner.cache());

    Host host = builder.startWithoutWaitingForCache();
    host.process().awaitOutput("startrail: .*" + reason + ".*left untouched");
    assertThat(Peers.reader(host, lab).get(own, PATIENCE).join()).isEqualTo(HOSTS_OWN);
    assertThat(host.metric("startrail_mode", "off")).isEqualTo(1);
    host.stop();

    assertThat(listing(owner.cache())).isEqualTo(before);
  }

  private static Map<Path, Object> listing(Path directory) throws IOException {
    Map<Path, Object> listing = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.toList()) {
        listing.put(path, Files.readAttributes(path, "size,lastModifiedTime,fileKey"));
      }
    }
    return listing;
  }
}
