package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.node.net.PeerAddress;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** DHT servers by shared prefix. A full bucket keeps its old peers until a request to one fails. */
final class RoutingTable {
  private final long home;
  private final int bucketSize;
  private final Map<PeerId, Entry> entries = new LinkedHashMap<>();
  private final int[] bucketCounts = new int[Long.SIZE + 1];

  private record Entry(PeerAddress peer, long position) {}

  RoutingTable(PeerId self, int bucketSize) {
    this.home = Position.of(self.toBytes());
    this.bucketSize = bucketSize;
  }

  void add(PeerAddress peer) {
    Entry entry = new Entry(peer, Position.of(peer.id().toBytes()));
    if (entries.replace(peer.id(), entry) == null && bucketCounts[bucket(entry)] < bucketSize) {
      bucketCounts[bucket(entry)]++;
      entries.put(peer.id(), entry);
    }
  }

  /** For an address from a third party, which must not replace one from the peer itself. */
  void addIfAbsent(PeerAddress peer) {
    if (!entries.containsKey(peer.id())) {
      add(peer);
    }
  }

  /** A failure at other addresses than the known ones says nothing against the entry. */
  void remove(PeerAddress failed) {
    Entry entry = entries.get(failed.id());
    if (entry != null && failed.addresses().containsAll(entry.peer().addresses())) {
      entries.remove(failed.id());
      bucketCounts[bucket(entry)]--;
    }
  }

  List<PeerAddress> closest(byte[] key, PeerId except) {
    long target = Position.of(key);
    return entries.values().stream()
        .sorted(Comparator.comparingLong(entry -> Position.distance(entry.position(), target)))
        .map(Entry::peer)
        .filter(peer -> !peer.id().equals(except))
        .limit(bucketSize)
        .toList();
  }

  private int bucket(Entry entry) {
    return Long.numberOfLeadingZeros(entry.position() ^ home);
  }
}
