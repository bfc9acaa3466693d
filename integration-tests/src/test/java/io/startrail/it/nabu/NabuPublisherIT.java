package io.startrail.it.nabu;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Wait;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Nabu with the agent, as a publisher for peers that cannot read a plain Nabu. */
class NabuPublisherIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void kuboFindsAndReadsADaemonBehindNatAtTheAddressesThatItsConfigGives() throws Exception {
    Machine cloud = lab.internet().behindOneToOneNat();
    HostBuilder jvm = lab.host(HostKind.NABU, cloud);
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    Host host = jvm.bootstrap(dht.addresses()).start();
    Kubo server = dht.servers().get(0);
    String outside = "/ip4/" + cloud.publicIp() + "/tcp/4001";
    String inside = "/ip4/" + cloud.ip() + "/tcp/4001";
    await("a server knows the node").until(() -> server.peers().contains(host.id().toString()));
    assertThat(server.routingTable("wan")).doesNotContain(host.id().toString());

    // The servers are connected already, so they must be told of the change.
    host.repo().set("Addresses.AppendAnnounce", List.of(outside));
    host.repo().set("Addresses.NoAnnounce", List.of("/ip4/" + cloud.ip() + "/ipcidr/32"));
    dht.awaitInRoutingTables(host);

    byte[] block = Content.random(1, 1_500_000);
    String cid = new Daemon(host, cloud.controlIp()).put(block).toString();
    Kubo reader = dht.client();
    assertThat(reader.getBlock(cid).get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .isEqualTo(block);
    reader.collectGarbage();
    assertThat(reader.getBlock(cid).get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .isEqualTo(block);
    assertThat(host.metric("startrail_cache_blocks")).isZero();

    // Kubo drops a public peer's private addresses, so only a neighbour shows what was said.
    Kubo neighbour = lab.kubo(cloud).dhtClient().set("Addresses.Swarm", List.of()).start();
    neighbour.connect("/ip4/127.0.0.1/tcp/4001/p2p/" + host.id());
    await("identify").until(() -> addressesOf(host, neighbour).contains(outside));
    assertThat(addressesOf(host, neighbour)).doesNotContain(inside);

    host.repo().set("Addresses.Announce", List.of(cloud.publicIp()));
    host.process().awaitOutput("startrail: .*Addresses.Announce has");
  }

  private static List<String> addressesOf(Host host, Kubo asker) throws IOException {
    JsonNode identity = asker.call("id", "arg=" + host.id()).get(0);
    return identity
        .path("Addresses")
        .valueStream()
        .map(address -> address.asText().replaceFirst("/p2p/.*", ""))
        .toList();
  }

  @Test
  void heliaGetsWhatTheAuthoriserAllowsAndNothingElse() throws Exception {
    App app = App.launch(lab, lab.host(HostKind.NABU));
    AppNode host = app.node();
    Endpoint agent = app.loadedAgent();
    byte[] dagPb = {0x0a, 0x02, 0x08, 0x01};
    Cid guarded = host.put(dagPb, Cid.DAG_PB);
    Cid doubtful = host.put(Content.random(1, 100));
    host.guard(guarded);
    host.breakAuthoriser(doubtful);
    HeliaPeer reader = lab.helia(CLIENT).connect(host.address());

    List<CompletableFuture<byte[]>> refused = new ArrayList<>();
    for (Cid cid : List.of(guarded, Cid.v0(guarded.multihash()), Cid.ofRaw(dagPb), doubtful)) {
      refused.add(lab.helia(CLIENT).connect(host.address()).getBlock(cid));
    }
    // Far more than the 10 MiB at which Nabu's muxer resets a stream.
    Map<Cid, byte[]> open = new HashMap<>();
    for (int i = 0; i < 10; i++) {
      byte[] block = Content.random(i, Block.MAX_BYTES);
      open.put(host.put(block), block);
    }
    byte[] directory = {0x0a, 0x02, 0x08, 0x02};
    open.put(Cid.v0(host.put(directory, Cid.DAG_PB).multihash()), directory);
    Map<Cid, CompletableFuture<byte[]>> reads = new HashMap<>();
    for (Cid cid : open.keySet()) {
      reads.put(cid, reader.getBlock(cid));
    }

    reads.forEach((cid, read) -> assertThat(read.join()).isEqualTo(open.get(cid)));
    assertThat(refused).noneMatch(CompletableFuture::isDone);
    assertThat(agent.metrics().get("startrail_cache_blocks")).isZero();
  }
}
