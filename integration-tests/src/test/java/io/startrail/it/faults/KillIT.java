package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.DiskWatch;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Network;
import io.startrail.node.Node;
import io.startrail.node.net.PeerAddress;
import java.nio.file.Files;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class KillIT {
  private static final int KILLS = Integer.getInteger("it.hostKills", 4);
  private static final long CAP = 4_000_000;

  @RegisterExtension final Lab lab = new Lab();
  private final SplittableRandom random = new SplittableRandom(Long.getLong("it.seed", 1));

  @Test
  void theCacheSurvivesSigkillUnderLoad() throws Exception {
    HostBuilder builder =
        lab.host(HostKind.EMBEDDED).setting("StorageMax", CAP).setting("PinWatermark", 30);
    DiskWatch disk = new DiskWatch(lab, builder.repo());
    List<Cid> survivors = List.of();
    int tornWrites = 0;
    for (int kill = 0; kill <= KILLS; kill++) {
      Host host = builder.start();
      Node router = Peers.connect(Node.builder().listen(List.of(Network.anyPort())), host, lab);
      // The origin is new, so a survivor can come from nowhere but the cache.
      Peers peers = Peers.around(host, lab);
      servesAndProvides(host, peers, survivors);

      if (kill < KILLS) {
        killUnderLoad(host, peers);
      } else {
        host.stop();
      }

      // The host is gone and cannot name itself: these are records that it left.
      if (!survivors.isEmpty()) {
        assertThat(router.findProviders(survivors.get(0).multihash(), 1).join())
            .extracting(PeerAddress::id)
            .containsExactly(host.id());
      }
      peers.leave();
      router.close();
      // The records went with the router, and the host would not renew those that it remembers.
      Files.deleteIfExists(host.repo().cache().resolve("announced"));
      survivors = BlockFolder.of(host.repo()).wholeBlocks();
      assertThat(BlockFolder.of(host.repo()).diskBytes()).isLessThanOrEqualTo(CAP);
      assertThat(survivors).isNotEmpty();
      tornWrites += BlockFolder.of(host.repo()).drafts().size();
    }
    assertThat(disk.peakBytes()).isBetween(CAP * 3 / 4, CAP);
    System.out.printf(
        "%d kills, %d in mid-write; at most %d bytes on disk under a cap of %d%n",
        KILLS, tornWrites, disk.peakBytes(), CAP);
  }

  private void servesAndProvides(Host host, Peers peers, List<Cid> survivors) throws Exception {
    host.agent().awaitMetric("startrail_cache_blocks", blocks -> blocks == survivors.size());
    assertThat(BlockFolder.of(host.repo()).drafts()).isEmpty();
    for (Cid cid : survivors) {
      assertThat(Cid.ofRaw(peers.first().get(cid, PATIENCE).join())).isEqualTo(cid);
    }
    host.agent().awaitMetric("startrail_provides_total", "ok", done -> done >= survivors.size());
    assertThat(host.metric("startrail_evictions_total", "corrupt")).isZero();
  }

  private void killUnderLoad(Host host, Peers peers) throws Exception {
    Load load = new Load(peers, random.split());
    lab.afterTest(load::stop);
    load.awaitDeliveries(random.nextInt(10, 40));
    host.agent().assertNoSwallowedErrors();
    // Not a wait: it moves the kill off the moment of a delivery.
    LockSupport.parkNanos(random.nextLong(20_000_000));
    host.process().process().destroyForcibly();
    host.process().awaitExit();
    load.stop();
  }
}
