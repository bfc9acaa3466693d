package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A host that is short of descriptors or of heap. */
class ScarcityIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs prlimit")
  void blocksThatCannotBeOpenedAreKept() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED);
    List<Cid> cids = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      cids.add(Repos.putInCache(builder.repo(), Content.random(i, 5000)));
    }
    Host host = builder.start();
    Node reader = Peers.reader(host, lab);
    assertThat(reader.get(cids.remove(0), PATIENCE).join()).hasSize(5000);

    limitDescriptors(host, 3);
    cids.forEach(
        cid -> {
          var unused = reader.get(cid, PATIENCE);
        });
    host.process().awaitOutput("cannot be read, and is kept: .*blocks/.*Too many open files");
    host.process().awaitOutput("config cannot be read: Too many open files");
    limitDescriptors(host, 1024);

    Node later = Peers.reader(host, lab);
    for (Cid cid : cids) {
      assertThat(Cid.ofRaw(later.get(cid, PATIENCE).join())).isEqualTo(cid);
    }
    assertThat(host.metric("startrail_read_errors_total")).isPositive();
    assertThat(host.metric("startrail_evictions_total", "corrupt")).isZero();
    await("the problems to end")
        .until(() -> !host.agent().get("/api/status").body().contains("open files"));
  }

  @Test
  void aHeapTooSmallToWorkInTurnsTheCacheOff() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED).jvmFlags("-Xmx28m");
    byte[] block = Content.random(1, 5000);
    Cid own = Repos.putInHost(builder.repo(), block);

    Host host = builder.startWithoutWaitingForCache();

    host.process().awaitOutput("the cache is off: a heap of 2\\d MiB is too small.*-Xmx64m");
    assertThat(host.metric("startrail_mode", "off")).isOne();
    assertThat(Peers.reader(host, lab).get(own, PATIENCE).join()).isEqualTo(block);
  }

  private void limitDescriptors(Host host, int limit) throws Exception {
    Child prlimit =
        lab.start(
            "prlimit",
            new ProcessBuilder(
                "prlimit", "--pid=" + Resources.pid(host), "--nofile=" + limit + ":"));
    assertThat(prlimit.awaitExit()).isZero();
  }
}
