package io.startrail.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.net.PeerAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Converts peers and addresses to and from the JDK types that {@link Switchboard} uses. */
final class JdkTypes {
  private JdkTypes() {}

  static List<String> texts(List<Multiaddr> addresses) {
    return addresses.stream().map(Multiaddr::toString).toList();
  }

  static Map.Entry<byte[], List<String>> entry(PeerAddress peer) {
    return Map.entry(peer.id().toBytes(), texts(peer.addresses()));
  }

  static CompletableFuture<List<Map.Entry<byte[], List<String>>>> entries(
      CompletableFuture<List<PeerAddress>> search) {
    return Futures.then(
        search, peers -> completedFuture(peers.stream().map(JdkTypes::entry).toList()));
  }

  static PeerAddress toPeer(byte[] id, List<String> multiaddrs) {
    List<Multiaddr> addresses = new ArrayList<>();
    for (String text : multiaddrs) {
      try {
        addresses.add(Multiaddr.parse(text).withoutPeer());
      } catch (MalformedException unknownTransport) {
        // The other addresses may still work.
      }
    }
    return new PeerAddress(PeerId.decode(id), addresses);
  }
}
