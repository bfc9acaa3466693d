package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.Kademlia;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Swarm;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The serving side of one DHT, the public one or the LAN's. It offers each identified peer to the
 * routing table, and answers requests.
 */
public final class DhtServer implements Swarm.Observer {
  private final DhtNetwork network;
  private final Swarm swarm;
  private final Kademlia dht;

  public DhtServer(DhtNetwork network, Swarm swarm, DhtClient client) {
    this.network = network;
    this.swarm = swarm;
    this.dht = client.in(network);
    swarm.addObserver(this);
  }

  /** Starts answering. The function gives the encoded reply to a peer's GET_PROVIDERS for a key. */
  public void serve(BiFunction<PeerId, byte[], byte[]> onGetProviders) {
    swarm.serve(
        DhtMessenger.protocolOf(network), (stream, frame) -> answer(stream, frame, onGetProviders));
  }

  /** From any thread. */
  public int tableSize() {
    return dht.tableSize();
  }

  /** Whether a walk would have anybody to ask. */
  public boolean hasServers() {
    return dht.hasServers();
  }

  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    dht.onIdentified(peer.id());
  }

  /** The encoded reply, which names the given providers before those that left a record. */
  public byte[] providersReply(PeerId asker, byte[] key, List<PeerAddress> first) {
    return dht.server()
        .providersReply(asker, key, first.stream().map(Contacts::of).toList())
        .encode(swarm.scopeOf(asker));
  }

  private void answer(
      MessageStream stream, byte[] frame, BiFunction<PeerId, byte[], byte[]> providers) {
    PeerId asker = stream.peer();
    DhtMessage request = DhtMessage.decode(frame, swarm.scopeOf(asker));
    dht.server().check(asker, request);
    if (request.type() == DhtMessage.GET_PROVIDERS) {
      stream.post(providers.apply(asker, request.key()));
      return;
    }
    DhtMessage reply = dht.server().answer(asker, request);
    if (reply != null) {
      stream.post(reply.encode(swarm.scopeOf(asker)));
    }
  }
}
