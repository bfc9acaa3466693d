package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.node.net.PeerAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** DHT servers by shared prefix. A full bucket keeps its old peers until a request to one fails. */
final class RoutingTable {
  private final long home;
  private final int bucketSize;
  private final Map<PeerId, Entry> entries = new ConcurrentHashMap<>();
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
      remove(failed.id());
    }
  }

  void remove(PeerId peer) {
    Entry entry = entries.remove(peer);
    if (entry != null) {
      bucketCounts[bucket(entry)]--;
    }
  }

  boolean contains(PeerId peer) {
    return entries.containsKey(peer);
  }

  /** From any thread. */
  int size() {
    return entries.size();
  }

  List<PeerAddress> closest(byte[] key, Predicate<PeerAddress> wanted) {
    long target = Position.of(key);
    return entries.values().stream()
        .sorted(Comparator.comparingLong(entry -> Position.distance(entry.position(), target)))
        .map(Entry::peer)
        .filter(wanted)
        .limit(bucketSize)
        .toList();
  }

  private int bucket(Entry entry) {
    return Long.numberOfLeadingZeros(entry.position() ^ home);
  }
}
