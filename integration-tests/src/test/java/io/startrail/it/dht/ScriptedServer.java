package io.startrail.it.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.it.harness.BarePeer;
import io.startrail.it.harness.Network;
import io.startrail.it.harness.Wait;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A DHT server on the real transport, whose replies the test writes. */
final class ScriptedServer extends BarePeer {
  private static final Protocol DHT = Protocol.prefixed("/ipfs/kad/1.0.0", DhtMessage.MAX_BYTES);

  private final UnaryOperator<DhtMessage> script;
  private final List<DhtMessage> records = new CopyOnWriteArrayList<>();

  ScriptedServer(UnaryOperator<DhtMessage> script) {
    this.script = script;
    swarm.serve(DHT, this::answer);
    loop.call(
            () -> {
              swarm.listen(List.of(Multiaddr.parse(Network.anyPort())));
              return completedFuture(null);
            })
        .join();
  }

  String address() {
    return swarm.self().addresses().get(0).withPeer(swarm.self().id()).toString();
  }

  /** The addresses in the provider records that it was given for this key. */
  List<String> providedAt(Multihash key) {
    return records.stream()
        .filter(record -> Arrays.equals(record.key(), key.toBytes()))
        .flatMap(record -> record.providers().stream())
        .flatMap(provider -> provider.addresses().stream())
        .map(Multiaddr::toString)
        .toList();
  }

  /** Whom a connected peer names when asked for this ID. */
  List<Contact> findNode(PeerId asked, PeerId sought) throws Exception {
    byte[] request =
        DhtMessage.request(DhtMessage.FIND_NODE, sought.toBytes()).encode(Scope.LOOPBACK);
    CompletableFuture<List<Contact>> named = new CompletableFuture<>();
    Protocol.Receiver receiver =
        (stream, frame) -> {
          named.complete(DhtMessage.decode(frame, Scope.LOOPBACK).closer());
          stream.close();
        };
    loop.execute(
        () -> {
          try {
            swarm.open(asked, DHT, receiver).post(request);
          } catch (IOException notYetConnected) {
            named.complete(List.of());
          }
        });
    return named.get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  private void answer(MessageStream stream, byte[] frame) {
    DhtMessage request = DhtMessage.decode(frame, Scope.LOOPBACK);
    if (request.type() == DhtMessage.ADD_PROVIDER) {
      records.add(request);
    } else {
      stream.post(script.apply(request).encode(Scope.LOOPBACK));
    }
  }
}
