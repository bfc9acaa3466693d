package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Nabu on all sides. */
class NabuSwarmIT {
  @RegisterExtension final Lab lab = new Lab();

  private Crowd crowd;

  @BeforeEach
  void startCrowd() throws IOException {
    crowd = Crowd.start(lab);
  }

  @Test
  void aNewcomerFindsTheCacheAndReadsFromItAfterTheOriginHasGone() throws Exception {
    AppNode server = crowd.app().node();
    Cid cid = crowd.publish(1, 100_000).get(0);
    crowd.origin().provideTo(server.address(), cid);
    await("the origin's record")
        .until(() -> !crowd.alice().askProviders(server.address(), cid).isEmpty());
    // The bystander has never met the origin, so it must find it and dial it.
    Host bystander = lab.host(HostKind.NABU).bootstrap(server.address()).start();

    assertThat(crowd.alice().askProviders(bystander.address(), cid)).isEmpty();
    crowd.bob().askProviders(bystander.address(), cid);
    bystander.agent().awaitMetric("startrail_provides_total", "ok", provides -> provides == 1);
    crowd.origin().stop();

    AppNode newcomer = crowd.app().node(server.address());
    assertThat(newcomer.askProviders(server.address(), cid)).contains(bystander.address());
    await("the bystander names itself")
        .until(() -> newcomer.askProviders(bystander.address(), cid).contains(bystander.address()));
    assertThat(newcomer.get(bystander.address(), cid).await()).isEqualTo("1");
    assertThat(new Daemon(bystander).localRefs()).doesNotContain(cid.toString());
  }

  @Test
  void ordinaryReadersAreNotBanned() throws Exception {
    List<Cid> leaves = crowd.publish(100, 4096);
    Cid root = crowd.origin().put(cborListOf(leaves), Cid.DAG_CBOR);
    // Without prefetch the bystander lacks every leaf when the clients ask for them all at once.
    Host bystander =
        lab.host(HostKind.NABU)
            .setting("Prefetch.Enabled", false)
            .bootstrap(crowd.origin().address())
            .start();

    crowd.read(bystander.address(), List.of(root));
    crowd.read(bystander.address(), leaves);
    // Nabu's metadata database would fail under so many questions at once.
    assertThat(bystander.metric("startrail_skipped_fetches_total", "host_error")).isZero();

    // A ban refuses new streams, and each get opens one.
    crowd.read(bystander.address(), crowd.publish(1, 5000));

    List<Cid> absent =
        IntStream.range(0, 11).mapToObj(i -> Cid.ofRaw(Content.random(i, 8))).toList();
    for (Message first : List.of(AppNode.nabusWantsFor(absent), AppNode.wantsFor(absent))) {
      AppNode stranger = crowd.app().node();
      long heard = bystander.metric("startrail_requests_total");
      stranger.send(bystander.address(), first);
      bystander.agent().awaitMetric("startrail_requests_total", now -> now >= heard + 11);
      assertThat(stranger.get(bystander.address(), root).await()).isEqualTo("1");
    }
  }

  @Test
  void theLargestBlocksAndMoreThanAStreamsQuotaReachPlainNabu() throws Exception {
    Host bystander = lab.host(HostKind.NABU).bootstrap(crowd.origin().address()).start();
    List<Cid> blocks = new ArrayList<>(crowd.publish(2, Block.MAX_BYTES));
    blocks.addAll(crowd.publish(8, 700_000));

    crowd.read(bystander.address(), blocks);

    assertThat(crowd.app().process().output()).doesNotContain("Inbound traffic quota reached");
    assertThat(bystander.metric("startrail_fetched_bytes_total"))
        .isEqualTo(2L * Block.MAX_BYTES + 8 * 700_000);
  }

  @Test
  void aMessageOverTheLimitEndsItsStreamAndNothingElse() throws Exception {
    Host bystander = lab.host(HostKind.NABU).bootstrap(crowd.origin().address()).start();
    byte[] data = Content.random(1, Block.MAX_BYTES);
    Block block = Block.of(Cid.ofRaw(data), data);

    crowd
        .alice()
        .sendUntilClosed(bystander.address(), Message.ofBlocks(List.of(block, block, block)));

    assertThat(bystander.process().output()).contains("Inbound traffic quota reached");
    crowd.read(bystander.address(), crowd.publish(1, 5000));
  }

  @Test
  void aStalledReaderCostsLittleMemoryHoldsUpNobodyAndCanResume() throws Exception {
    HostBuilder jvm = lab.host(HostKind.NABU);
    App app = App.launch(lab, jvm);
    AppNode bystander = crowd.startBystander(app);
    Endpoint agent = bystander.agent();
    // Far more than the 10 MiB at which Nabu's muxer resets a stream.
    List<Cid> blocks = crowd.publish(16, 1_000_000);
    List<Cid> small = crowd.publish(1, 5000);
    crowd.haveCached(bystander.address(), jvm.repo(), blocks);
    crowd.haveCached(bystander.address(), jvm.repo(), small);
    Cid hostsOwn = bystander.put(Content.random(1, 1_000_000));
    AppNode slow = crowd.app().node();
    // This opens the agent's stream to the reader.
    slow.get(bystander.address(), small).await();
    // And this fills whatever the cache keeps in memory for any reader.
    crowd.bob().get(bystander.address(), blocks).await();
    long heap = app.liveHeap();

    App.Answer stalled = slow.stallAndGet(bystander.address(), blocks);
    assertThat(crowd.alice().get(bystander.address(), blocks).await()).isEqualTo("16");

    assertThat(stalled.hasCome()).isFalse();
    assertThat(agent.metrics().get("startrail_served_blocks_total")).isLessThan(1 + 16 + 16 + 8);
    assertThat(app.liveHeap() - heap).isLessThan(8 << 20);
    slow.resume();
    assertThat(stalled.await()).isEqualTo("16");
    assertThat(slow.get(bystander.address(), hostsOwn).await()).isEqualTo("1");
  }

  private static byte[] cborListOf(List<Cid> links) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new byte[] {(byte) 0x98, (byte) links.size()});
    for (Cid link : links) {
      byte[] cid = link.toBytes();
      out.writeBytes(new byte[] {(byte) 0xd8, 42, 0x58, (byte) (cid.length + 1), 0});
      out.writeBytes(cid);
    }
    return out.toByteArray();
  }
}
