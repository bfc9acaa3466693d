package io.startrail.it.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Network;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Wait;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.node.Node;
import io.startrail.node.Role;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The host knows one DHT server, whose messages the test writes. */
class FindingProvidersIT extends OnEachHost {
  private ScriptedServer server;

  @Test
  void aReplyOfNearly4MiBIsTaken() throws Exception {
    Node origin = startOrigin();
    Cid site = put(origin, 1);
    List<Contact> crowd = Collections.nCopies(75_000, contactOf(origin));
    DhtMessage reply =
        new DhtMessage(DhtMessage.GET_PROVIDERS, site.multihash().toBytes(), List.of(), crowd);
    assertThat(reply.encode(Scope.LOOPBACK).length).isBetween(3 << 20, 4 << 20);

    Host host = hostWith(request -> asksFor(request, site) ? reply : nothing(request));

    follow(host, site);
  }

  @Test
  void aProviderThatHasMovedIsLookedUpAndItsOldAddressIsLeftAlone() throws Exception {
    Node origin = startOrigin();
    Cid first = put(origin, 1);
    Cid second = put(origin, 2);
    AtomicInteger dialsOfOld = new AtomicInteger();
    Contact stale = contactOf(origin).withAddresses(List.of(addressThatHangsUp(dialsOfOld)));
    Host host =
        hostWith(
            request -> {
              boolean forOrigin = Arrays.equals(request.key(), origin.id().toBytes());
              boolean forSite = asksFor(request, first) || asksFor(request, second);
              return new DhtMessage(
                  request.type(),
                  request.key(),
                  forOrigin ? List.of(contactOf(origin)) : List.of(),
                  forSite ? List.of(stale) : List.of());
            });

    follow(host, first);
    int dials = dialsOfOld.get();
    assertThat(dials).isPositive();

    origin.disconnect(host.id());
    follow(host, second);
    assertThat(dialsOfOld).hasValue(dials);
  }

  @Test
  void theHostSaysWhereItAndItsConnectedClientsAre() throws Exception {
    Host host = hostWith(FindingProvidersIT::nothing);
    Node client = lab.node(Node.builder().role(Role.LIGHT).listen(List.of(Network.anyPort())));
    client.connect(host.address()).join();

    for (String address : List.of(host.address(), client.addresses().get(0))) {
      Multiaddr sought = Multiaddr.parse(address);
      Wait.await("the host names " + address)
          .untilAsserted(
              () ->
                  assertThat(server.findNode(host.id(), sought.peer()))
                      .filteredOn(named -> named.id().equals(sought.peer()))
                      .flatMap(Contact::addresses)
                      .contains(sought.withoutPeer()));
    }
  }

  @Test
  void aSitesRecordIsMadeAgainWithTheGatewaysNewAddress() throws Exception {
    Node origin = startOrigin();
    Cid site = put(origin, 1);
    Host host = hostWith(FindingProvidersIT::nothing);
    origin.connect(host.address()).join();
    host.reconfigure("Gateway.Listen", "127.0.0.1:0");
    follow(host, site);
    Wait.await("a record").until(() -> !server.providedAt(site.multihash()).isEmpty());

    host.reconfigure("Gateway.PublicURL", "https://cache.example:8443");
    Wait.await("a record with the gateway")
        .until(
            () ->
                server
                    .providedAt(site.multihash())
                    .contains("/dns/cache.example/tcp/8443/tls/http"));
  }

  private Node startOrigin() throws IOException {
    return lab.node(Node.builder().listen(List.of(Network.anyPort())));
  }

  private static Cid put(Node origin, int seed) throws IOException {
    byte[] block = Content.random(seed, 5000);
    origin.put(block);
    return Cid.ofRaw(block);
  }

  private static Contact contactOf(Node node) {
    Multiaddr address = Multiaddr.parse(node.addresses().get(0)).withoutPeer();
    return new Contact(node.id(), List.of(address), Scope.LOOPBACK);
  }

  private static boolean asksFor(DhtMessage request, Cid cid) {
    return request.type() == DhtMessage.GET_PROVIDERS
        && Arrays.equals(request.key(), cid.multihash().toBytes());
  }

  private static DhtMessage nothing(DhtMessage request) {
    return DhtMessage.request(request.type(), request.key());
  }

  private Host hostWith(UnaryOperator<DhtMessage> script) throws Exception {
    server = new ScriptedServer(script);
    lab.afterTest(server::close);
    return lab.host(kind).bootstrap(server.address()).start();
  }

  private static void follow(Host host, Cid site) throws Exception {
    host.reconfigure("Sites", List.of(Map.of("Root", "/ipfs/" + site)));
    Wait.await("the site is held").until(() -> host.repo().caches(site));
  }

  private Multiaddr addressThatHangsUp(AtomicInteger dials) throws IOException {
    ServerSocket socket = new ServerSocket(0, 16, InetAddress.getByName(Network.ip()));
    lab.afterTest(socket::close);
    Thread acceptor =
        new Thread(
            () -> {
              while (!socket.isClosed()) {
                try (var unused = socket.accept()) {
                  dials.incrementAndGet();
                } catch (IOException closed) {
                  // The test has ended.
                }
              }
            });
    acceptor.start();
    return Multiaddr.tcp(socket.getInetAddress(), socket.getLocalPort());
  }
}
