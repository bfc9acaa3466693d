package io.startrail.kademlia;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/** Many {@link ModelPeer}s in virtual time, each on a /16 of its own. */
final class ModelNetwork {
  final VirtualTime time = new VirtualTime();
  final Random random;
  final List<ModelPeer> servers = new ArrayList<>();
  final Map<PeerId, ModelPeer> byId = new HashMap<>();
  private final NavigableMap<Long, ModelPeer> byPosition = new TreeMap<>(Long::compareUnsigned);
  private int addresses;

  /** All were alive when the tables were filled, and then this share went dark. */
  ModelNetwork(int size, double darkShare, long seed) {
    random = new Random(seed);
    for (int i = 0; i < size; i++) {
      ModelPeer server = peer();
      server.serving = true;
      server.dark = random.nextDouble() < darkShare;
      server.settled = true;
      servers.add(server);
      byPosition.put(Position.of(server.id.toBytes()), server);
    }
  }

  ModelPeer peer() {
    ModelPeer peer = new ModelPeer(this, new PeerId(key()), newAddress());
    byId.put(peer.id, peer);
    return peer;
  }

  /** A client that has joined through one live server. */
  ModelPeer joined() {
    ModelPeer peer = peer();
    time.await(peer.dhts().reach(live().get(0).self()));
    time.await(peer.dhts().refresh());
    return peer;
  }

  Multiaddr newAddress() {
    addresses++;
    return Multiaddr.parse(
        "/ip4/%d.%d.0.1/tcp/4001".formatted(128 + addresses / 256, addresses % 256));
  }

  Multihash key() {
    byte[] digest = new byte[32];
    random.nextBytes(digest);
    return Multihash.of(0x12, digest);
  }

  List<ModelPeer> live() {
    return servers.stream().filter(server -> !server.dark).toList();
  }

  /** The truth, by all 256 bits. */
  List<ModelPeer> closestLive(byte[] key, int count) {
    BigInteger target = ModelPeer.fullPosition(key);
    return live().stream()
        .sorted(Comparator.comparing(server -> server.position.xor(target)))
        .limit(count)
        .toList();
  }

  /** Gives a server the table that it would have after a long time in the network. */
  void fill(PeerId owner, RoutingTable table) {
    long home = Position.of(owner.toBytes());
    for (int bucket = 0; bucket < 32; bucket++) {
      long below = -1L >>> (bucket + 1);
      long first = (home ^ (below + 1)) & ~below;
      List<ModelPeer> fitting =
          new ArrayList<>(byPosition.subMap(first, true, first | below, true).values());
      for (int i = 0; i < Parameters.K && !fitting.isEmpty(); i++) {
        ModelPeer peer = fitting.remove(random.nextInt(fitting.size()));
        table.add(peer.self(), peer.address.ip(), time.now());
      }
    }
  }
}
