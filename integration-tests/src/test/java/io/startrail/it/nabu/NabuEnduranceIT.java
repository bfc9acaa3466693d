package io.startrail.it.nabu;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a long-running Nabu meets: old connections, little heap, slow stores and odd blocks. */
class NabuEnduranceIT {
  private static final int BLOCKS = 1200;

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aConnectionCarriesAnyNumberOfBlocksBothWaysOnAFewStreams() throws Exception {
    HostBuilder jvm =
        lab.host(HostKind.NABU)
            .setting("Limits.FetchesPerPeerPerMinute", 0)
            .setting("Limits.FetchesPerSubnetPerMinute", 0);
    App app = App.launch(lab, jvm);
    AppNode host = app.node();
    Endpoint agent = app.loadedAgent();
    HeliaPeer origin = lab.helia(CLIENT).connect(host.address());
    HeliaPeer first = lab.helia(CLIENT).connect(host.address());
    HeliaPeer second = lab.helia(CLIENT).connect(host.address());

    List<Cid> cids = new ArrayList<>();
    for (int i = 0; i < BLOCKS; i++) {
      byte[] block = Content.random(i, 2000);
      Cid cid = origin.putBlock(block);
      cids.add(cid);
      for (var read : List.of(first.getBlock(cid), second.getBlock(cid))) {
        assertThat(read.join()).isEqualTo(block);
      }
    }
    await("Helia's streams close").until(host::streams, streams -> streams <= 12);
    assertThat(agent.metrics().get("startrail_cache_blocks")).isEqualTo(BLOCKS);

    // A Nabu reader opens a stream for each message, and closes none.
    AppNode nabu = App.plain(lab).node();
    for (Cid cid : cids.subList(0, 100)) {
      nabu.send(host.address(), AppNode.nabusWantsFor(List.of(cid)));
    }
    agent.awaitMetric("startrail_served_blocks_total", served -> served >= 2 * BLOCKS + 100);
    await("Nabu's streams close").until(host::streams, streams -> streams <= 12 + 32);
    assertThat(nabu.get(host.address(), cids.get(BLOCKS - 1)).await()).isEqualTo("1");
  }

  @Test
  void twoReadersOfALargeFileDoNotExhaustASmallHeap() throws Exception {
    Host host =
        lab.host(HostKind.NABU)
            .hardWorking()
            .jvmFlags("-Xmx64m", "-XX:+ExitOnOutOfMemoryError")
            .start();
    byte[] file = Content.random(1, 40_000_000);
    Cid root = lab.helia(CLIENT).connect(host.address()).addFile(file, 1);
    HeliaPeer first = lab.helia(CLIENT).connect(host.address());
    HeliaPeer second = lab.helia(CLIENT).connect(host.address());

    for (var read : List.of(first.readFile(root), second.readFile(root))) {
      assertThat(Arrays.equals(read.join(), file)).isTrue();
    }

    assertThat(host.process().output()).doesNotContain("OutOfMemoryError", "OutOfDirectMemory");
    assertThat(new Daemon(host).put(new byte[1])).isEqualTo(Cid.ofRaw(new byte[1]));
  }

  @Test
  void dagJsonIsServedAsTheAuthoriserRulesOnItsBytes() throws Exception {
    App app = App.launch(lab, lab.host(HostKind.NABU));
    AppNode host = app.node();
    app.loadedAgent();
    HeliaPeer origin = lab.helia(CLIENT).connect(host.address());
    List<HeliaPeer> crowd = List.of(lab.helia(CLIENT), lab.helia(CLIENT));
    crowd.forEach(reader -> reader.connect(host.address()));
    List<Cid> cids = new ArrayList<>();
    for (byte digit : new byte[] {'1', '2'}) {
      byte[] json = {digit};
      Cid cid = Cid.v1(Cid.DAG_JSON, HashFunction.SHA2_256.hash(json));
      cids.add(cid);
      origin.putUnchecked(cid, json);
      for (var read : List.of(crowd.get(0).getBlock(cid), crowd.get(1).getBlock(cid))) {
        assertThat(read.join()).isEqualTo(json);
      }
    }

    host.guard(Cid.v1(Cid.RAW, cids.get(0).multihash()));
    HeliaPeer third = lab.helia(CLIENT).connect(host.address());
    CompletableFuture<byte[]> refused = third.getBlock(cids.get(0));

    assertThat(third.getBlock(cids.get(1)).join()).containsExactly('2');
    assertThat(refused).isNotDone();
  }

  @Test
  void cachedBlocksAreServedWhileS3LookupsHang() throws Exception {
    Crowd crowd = Crowd.start(lab);
    HostBuilder jvm = lab.host(HostKind.NABU);
    App app = App.launch(lab, jvm);
    AppNode host = app.nodeOnS3(crowd.origin().address());
    Endpoint agent = app.loadedAgent();
    List<Cid> cached = crowd.publish(1, 5000);
    crowd.haveCached(host.address(), jvm.repo(), cached);
    agent.awaitMetric("startrail_cache_blocks", blocks -> blocks == 1);

    host.stallDatabase();
    crowd.askAbout(host.address(), crowd.publish(16, 6000));
    await("the lookups hang").until(host::awaitsDatabase);
    agent.awaitMetric("startrail_requests_total", heard -> heard == 2 * 17);

    assertThat(crowd.app().node().get(host.address(), cached).await()).isEqualTo("1");
    assertThat(host.awaitsDatabase()).isTrue();
  }

  @Test
  void aSocketThatIsStillBeingBoundFailsNoHook() throws Exception {
    Crowd crowd = Crowd.start(lab);
    HostBuilder jvm = lab.host(HostKind.NABU);
    AppNode host = crowd.startBystander(App.launch(lab, jvm));
    Endpoint agent = host.agent();
    await("the node's address")
        .until(
            () ->
                agent
                    .get("/api/status")
                    .body()
                    .contains(host.address().replaceFirst("/p2p/.*", "")));

    assertThat(host.beginBinding()).isTrue();
    // The agent works out its addresses again for this, and so lists the sockets.
    String further = "/ip4/" + Network.ip() + "/tcp/" + Network.reservePort();
    jvm.config("Addresses.AppendAnnounce", List.of(further));
    await("the further address").until(() -> agent.get("/api/status").body().contains(further));

    List<Cid> cids = crowd.publish(1, 5000);
    crowd.read(host.address(), cids);
    assertThat(crowd.alice().askProviders(host.address(), cids.get(0))).contains(host.address());
  }
}
