package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.node.Switchboard;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The embedded node's own protocols, against Kubo. */
class EmbeddedNodeIT {
  @RegisterExtension final Lab lab = new Lab();

  private static <T> T done(CompletableFuture<T> future) throws Exception {
    return future.get(PATIENCE.toSeconds(), SECONDS);
  }

  /** A node in this JVM, which is the router of every test network. */
  private static NodeBuilder onTheRouter() {
    return Node.builder().listen(List.of("/ip4/" + Internet.NAME_SERVER + "/tcp/0"));
  }

  @Test
  void joinsByNameOnBothWildcardsAndSharesItsRepoWithNobody() throws Exception {
    Internet internet = lab.internet();
    Kubo bootstrap = lab.kubo(internet.publicMachine()).start();
    Kubo friend = lab.kubo(internet.publicMachine()).dhtClient().start();
    serveNames(
        "--txt-record=_dnsaddr.all.example,dnsaddr=/dnsaddr/one.example/p2p/" + bootstrap.id(),
        "--txt-record=_dnsaddr.one.example,dnsaddr=/dns4/boot.example/tcp/4001/p2p/"
            + bootstrap.id(),
        "--host-record=boot.example," + bootstrap.machine().ip(),
        "--host-record=friend.example," + friend.machine().ip());
    Machine machine = internet.publicMachine();
    HostBuilder builder =
        lab.host(HostKind.EMBEDDED, machine)
            .bootstrap("/dnsaddr/all.example/p2p/" + bootstrap.id())
            .config("Addresses.Swarm", List.of("/ip4/0.0.0.0/tcp/4001", "/ip6/::/tcp/4001"))
            .config(
                "Peering.Peers",
                List.of(
                    Map.of("ID", friend.id(), "Addrs", List.of("/dns/friend.example/tcp/4001"))));

    Host host = builder.start();

    String id = host.id().toString();
    await("the bootstrap peer").until(() -> bootstrap.routingTable("wan").contains(id));
    await("the peering peer").until(() -> friend.peers().contains(id));
    machine.script("bash -c ': </dev/tcp/::1/4001 && : </dev/tcp/127.0.0.1/4001'");
    assertThat(host.process().stderr()).doesNotContain("cannot listen", "SLF4J");

    Child second = builder.withoutAgent().launch();
    assertThat(second.awaitExit()).isEqualTo(1);
    assertThat(second.stderr()).contains("another node or a Kubo daemon holds");
    Path kubosRepo = Path.of(friend.call("repo/stat").get(0).path("RepoPath").asText());
    assertThatThrownBy(() -> Node.start(kubosRepo)).hasMessageContaining("Kubo daemon holds");
  }

  private void serveNames(String... records) throws IOException {
    Path dnsmasq = Path.of("/usr/sbin/dnsmasq");
    if (!Files.isExecutable(dnsmasq)) {
      Lab.skipOrFail("dnsmasq is not installed");
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                dnsmasq.toString(),
                "--no-daemon",
                "--conf-file=/dev/null",
                "--no-resolv",
                "--no-hosts",
                "--local=/example/",
                "--bind-interfaces",
                "--listen-address=" + Internet.NAME_SERVER));
    command.addAll(List.of(records));
    lab.start("dnsmasq", new ProcessBuilder(command)).awaitOutput("started");
  }

  @ParameterizedTest(name = "the node dials: {0}")
  @ValueSource(booleans = {false, true})
  void servesAKuboThatSpeaksOnlyTls(boolean dials) throws Exception {
    byte[] file = Content.random(1, 3_000_000);
    Node node = lab.node(onTheRouter());
    Cid root = node.addFile(new ByteArrayInputStream(file), 256 << 10).root();
    Kubo reader = readerWithout("Noise");
    if (dials) {
      done(node.connect(reader.address()));
    } else {
      reader.connect(node.addresses().get(0));
    }
    assertThat(done(reader.cat(root.toString()))).isEqualTo(file);
  }

  @Test
  void dialsAKuboWithoutTls() throws Exception {
    Node node = lab.node(onTheRouter());
    Kubo reader = readerWithout("TLS");
    done(node.connect(reader.address()));
    await("Kubo knows the node").until(() -> reader.peers().contains(node.id().toString()));
  }

  @Test
  void dialsANabuWhichHasOnlyNoise() throws Exception {
    Host nabu = lab.host(HostKind.NABU, lab.internet().publicMachine()).withoutAgent().start();
    Node node = lab.node(onTheRouter());
    done(node.connect(nabu.address()));
    assertThat(node.peers()).containsExactly(nabu.id());
  }

  @Test
  void aNodeWhoseTlsDoesNotLoadSaysSoOnceAndUsesNoise() throws Exception {
    Kubo dialled = lab.kubo(lab.internet().publicMachine()).start();
    Host host =
        lab.host(HostKind.EMBEDDED, lab.internet().publicMachine())
            .withoutAgent()
            // No file can be made there, so the library cannot be unpacked.
            .jvmFlags("-Dio.netty.native.workdir=/proc")
            .bootstrap(dialled.address())
            .start();
    lab.kubo(lab.internet().publicMachine()).start().connect(host.address());
    await("the node has dialled").until(() -> dialled.peers().contains(host.id().toString()));
    assertThat(host.process().output()).containsOnlyOnce("without TLS, as its native library");
  }

  private Kubo readerWithout(String security) throws Exception {
    return lab.kubo(lab.internet().publicMachine())
        .set("Swarm.Transports.Security." + security, false)
        .set("Internal.Bitswap.BroadcastControl.Enable", false)
        .start();
  }

  @Test
  void recordsAndValuesPassBothWays() throws Exception {
    Kubo server = lab.kubo(lab.internet().publicMachine()).start();
    Node node = lab.node(onTheRouter().bootstrap(List.of(server.address())));
    Switchboard board = node.switchboard();
    byte[] serverId = PeerId.parse(server.id()).toBytes();
    await("the node is known").until(() -> server.routingTable("wan").contains(node.id() + ""));

    List<Cid> cids =
        IntStream.range(0, 600).mapToObj(i -> Cid.ofRaw(Content.random(i, 9))).toList();
    List<byte[]> keys = cids.stream().map(cid -> cid.multihash().toBytes()).toList();
    done(board.provideAt(serverId, List.of(), keys));
    assertThat(server.findProviders(cids.get(599).toString())).containsExactly(node.id() + "");
    Node withoutAddress = lab.node(Node.builder().bootstrap(List.of(server.address())));
    done(withoutAddress.joined());
    assertThatThrownBy(
            () -> done(withoutAddress.switchboard().provideAt(serverId, List.of(), keys)))
        .hasMessageContaining("did not take");

    Name.Key name = new Name.Key(PeerId.parse(server.id()));
    byte[] key = name.routingKey();
    server.call("name/publish", "arg=" + server.add(Content.random(1, 10)));
    byte[] first = done(board.getValues(key)).get(0);
    String root = server.add(Content.random(2, 10));
    server.call("name/publish", "arg=" + root);
    assertThat(done(board.getValues(key)))
        .singleElement()
        .satisfies(wire -> assertThat(IpnsRecord.verify(name, wire).sequence()).isEqualTo(1));
    assertThatThrownBy(() -> done(board.putValue(key, first))).hasMessageContaining("no DHT peer");
    done(board.putValue(key, done(board.getValues(key)).get(0)));

    // A reader with each of the other kinds of key, and this node as the only server.
    List<Map<String, String>> identities =
        List.of(newIdentity(server, "secp256k1"), newIdentity(server, "rsa"));
    server.stop();
    for (Map<String, String> identity : identities) {
      Kubo reader =
          lab.kubo(lab.internet().publicMachine())
              .set("Identity", identity)
              .dhtClient()
              .bootstrap(node.addresses())
              .start();
      await("a reader joins").until(() -> reader.routingTable("wan").contains(node.id() + ""));
      assertThat(reader.cli("name", "resolve", server.id())).isEqualTo("/ipfs/" + root);
    }
  }

  @Test
  void aKuboBehindNatThatPeersIsKeptAndCanBeReadFrom() throws Exception {
    Node node = lab.node(onTheRouter().connectionLimits(0, 0, Duration.ZERO).timeScale(20));
    Machine atHome = lab.internet().lan().machine();
    Kubo publisher = lab.kubo(atHome).dhtClient().start();
    node.switchboard().keepConnected(PeerId.parse(publisher.id()).toBytes(), true);
    publisher.call("swarm/peering/add", "arg=" + node.addresses().get(0));
    publisher.connect(node.addresses().get(0));
    Node passer = lab.node(Node.builder());
    done(passer.connect(node.addresses().get(0)).exceptionally(closedAtOnce -> null));
    await("the limits close the other peer").until(() -> passer.peers().isEmpty());

    byte[] block = Content.random(3, 100_000);
    Cid cid = Cid.parse(publisher.add(block));

    assertThat(done(node.get(cid, PATIENCE.multipliedBy(20)))).isEqualTo(block);
    assertThat(node.switchboard().dialledIn()).isEqualTo(2);
  }

  private Map<String, String> newIdentity(Kubo kubo, String type) throws IOException {
    Path file = lab.directory().resolve(type + ".key");
    String id = kubo.cli("key", "gen", "--type=" + type, "--ipns-base=b58mh", type);
    kubo.cli("key", "export", "--output=" + file, type);
    return Map.of(
        "PeerID", id, "PrivKey", Base64.getEncoder().encodeToString(Files.readAllBytes(file)));
  }
}
