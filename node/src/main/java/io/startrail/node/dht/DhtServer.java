package io.startrail.node.dht;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Stream;
import io.startrail.node.net.Swarm;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** What this node knows of the DHT, and its answers to other peers. It stores no values. */
public final class DhtServer implements Swarm.Listener {
  static final Protocol PROTOCOL = Protocol.prefixed("/ipfs/kad/1.0.0", DhtMessage.MAX_BYTES);

  private static final int MAX_RECORDS = 65_536;
  private static final int MAX_KEY_BYTES = 256;

  final RoutingTable table;
  private final Loop loop;
  private final Swarm swarm;
  private final ProviderRecords records;

  public DhtServer(Loop loop, Swarm swarm, DhtSettings settings) {
    this.loop = loop;
    this.swarm = swarm;
    this.table = new RoutingTable(swarm.self().id(), settings.k());
    this.records = new ProviderRecords(MAX_RECORDS, settings.recordLifetime());
    swarm.addListener(this);
  }

  /** Starts answering. The function gives the encoded reply to a peer's GET_PROVIDERS for a key. */
  public void serve(BiFunction<PeerId, byte[], byte[]> onGetProviders) {
    swarm.serve(PROTOCOL, (stream, frame) -> answer(stream, frame, onGetProviders));
  }

  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    if (info.protocols().contains(PROTOCOL.id()) && !peer.addresses().isEmpty()) {
      table.add(peer);
    }
  }

  public byte[] providersReply(PeerId asker, byte[] key, boolean includeSelf) {
    List<PeerAddress> providers = new ArrayList<>(providersOf(key));
    if (includeSelf) {
      providers.add(0, swarm.self());
    }
    return new DhtMessage(DhtMessage.GET_PROVIDERS, key, table.closest(key, asker), providers)
        .encode();
  }

  List<PeerAddress> providersOf(byte[] key) {
    return records.of(key, loop.now());
  }

  private void answer(Stream stream, byte[] frame, BiFunction<PeerId, byte[], byte[]> providers) {
    DhtMessage request = DhtMessage.decode(frame);
    long type = request.type();
    byte[] key = request.key();
    if (type == DhtMessage.GET_PROVIDERS) {
      stream.post(providers.apply(stream.peer(), checked(key, DhtMessage.MAX_PROVIDER_KEY_BYTES)));
    } else if (type == DhtMessage.ADD_PROVIDER) {
      addProvider(stream.peer(), checked(key, DhtMessage.MAX_PROVIDER_KEY_BYTES), request);
    } else if (type == DhtMessage.FIND_NODE || type == DhtMessage.GET_VALUE) {
      List<PeerAddress> closer = table.closest(checked(key, MAX_KEY_BYTES), stream.peer());
      stream.post(new DhtMessage(type, key, closer, List.of()).encode());
    } else if (type == DhtMessage.PING) {
      stream.post(DhtMessage.request(DhtMessage.PING, new byte[0]).encode());
    } else {
      throw new MalformedException("DHT requests of type " + type + " are not served");
    }
  }

  private static byte[] checked(byte[] key, int maxBytes) {
    if (key.length == 0 || key.length > maxBytes) {
      throw new MalformedException("a DHT key has 1 to " + maxBytes + " bytes");
    }
    return key;
  }

  /** A peer may announce only itself. */
  private void addProvider(PeerId sender, byte[] key, DhtMessage request) {
    for (PeerAddress provider : request.providers()) {
      if (provider.id().equals(sender)) {
        PeerAddress identified = new PeerAddress(sender, swarm.infoOf(sender).addresses());
        records.add(key, provider.addresses().isEmpty() ? identified : provider, loop.now());
      }
    }
  }
}
