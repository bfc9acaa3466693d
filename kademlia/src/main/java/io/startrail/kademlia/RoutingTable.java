package io.startrail.kademlia;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The servers that have answered, in buckets by how many leading bits they share with this node's
 * position. A full bucket keeps its old peers until one fails. Changes are rare and copy the table,
 * so any thread may read it without a lock.
 */
final class RoutingTable {
  // Kubo's limits on servers from one network, so that one operator cannot fill the table.
  private static final int MAX_IN_GROUP = 3;
  private static final int MAX_IN_GROUP_AND_BUCKET = 2;
  private static final Set<Integer> SINGLE_OWNER_SLASH_8S = Set.of(12, 17, 19, 38, 48, 53, 56, 73);

  private static final long NO_GROUP = -1;
  private static final int MAX_STRIKES = 3;

  private static final class Entry {
    final long position;
    final long group;
    volatile Contact peer;
    long answeredAt;
    int strikes;

    Entry(Contact peer, long group) {
      this.position = Position.of(peer.id().toBytes());
      this.group = group;
      this.peer = peer;
    }
  }

  private final long home;
  private final int bucketSize;
  private volatile Map<PeerId, Entry> entries = Map.of();

  RoutingTable(PeerId self, int bucketSize) {
    this.home = Position.of(self.toBytes());
    this.bucketSize = bucketSize;
  }

  /** The peer has answered from this IP address. Returns whether it is in the table now. */
  boolean add(Contact peer, @Nullable InetAddress ip, long now) {
    Entry entry = entries.get(peer.id());
    if (entry == null || entry.group != groupOf(ip)) {
      remove(peer.id());
      entry = new Entry(peer, groupOf(ip));
      if (!hasRoom(entry)) {
        return false;
      }
      Map<PeerId, Entry> changed = new HashMap<>(entries);
      changed.put(peer.id(), entry);
      entries = changed;
    }
    entry.peer = peer;
    entry.answeredAt = now;
    entry.strikes = 0;
    return true;
  }

  /** Whether an answer from this peer would add it, or change its entry. */
  boolean wants(Contact peer, @Nullable InetAddress ip) {
    Contact known = get(peer.id());
    return known == null ? hasRoom(new Entry(peer, groupOf(ip))) : !peer.addsNothingTo(known);
  }

  private boolean hasRoom(Entry candidate) {
    int inBucket = 0;
    int inGroup = 0;
    int inBoth = 0;
    for (Entry entry : entries.values()) {
      boolean sameBucket = bucket(entry) == bucket(candidate);
      boolean sameGroup = candidate.group != NO_GROUP && entry.group == candidate.group;
      inBucket += sameBucket ? 1 : 0;
      inGroup += sameGroup ? 1 : 0;
      inBoth += sameBucket && sameGroup ? 1 : 0;
    }
    return inBucket < bucketSize && inGroup < MAX_IN_GROUP && inBoth < MAX_IN_GROUP_AND_BUCKET;
  }

  /**
   * The network that an address belongs to, for the limits on servers from one network. It is an
   * IPv4 /16, or an IPv6 /32 in place of the autonomous system that Kubo looks up.
   */
  private static long groupOf(@Nullable InetAddress ip) {
    if (ip == null || Scope.of(ip) != Scope.PUBLIC) {
      return NO_GROUP;
    }
    long prefix = Integer.toUnsignedLong(ByteBuffer.wrap(ip.getAddress()).getInt());
    if (!(ip instanceof Inet4Address)) {
      return 1L << 32 | prefix;
    }
    boolean singleOwner = SINGLE_OWNER_SLASH_8S.contains((int) (prefix >> 24));
    return prefix & (singleOwner ? 0xff000000L : 0xffff0000L);
  }

  /**
   * Counts a request that the peer broke off. A live peer does that when it trims its connections,
   * so only several in a row remove it.
   */
  void strike(PeerId peer) {
    Entry entry = entries.get(peer);
    if (entry != null && ++entry.strikes == MAX_STRIKES) {
      remove(peer);
    }
  }

  void remove(PeerId peer) {
    if (entries.containsKey(peer)) {
      Map<PeerId, Entry> changed = new HashMap<>(entries);
      changed.remove(peer);
      entries = changed;
    }
  }

  @Nullable Contact get(PeerId peer) {
    Entry entry = entries.get(peer);
    return entry == null ? null : entry.peer;
  }

  int size() {
    return entries.size();
  }

  boolean has(Predicate<Contact> wanted) {
    return entries.values().stream().anyMatch(entry -> wanted.test(entry.peer));
  }

  /** Those that have not answered since then, the longest silent first. */
  List<Contact> silentSince(long then, int limit) {
    return entries.values().stream()
        .filter(entry -> entry.answeredAt - then < 0)
        .sorted(Comparator.comparingLong(entry -> entry.answeredAt - then))
        .limit(limit)
        .map(entry -> entry.peer)
        .toList();
  }

  /**
   * Up to k servers, nearest first. Every lookup that the node answers comes through here, so it
   * keeps the best k by insertion and does not sort the table.
   */
  List<Contact> closest(byte[] key, Predicate<Contact> wanted) {
    long target = Position.of(key);
    long[] distances = new long[bucketSize + 1];
    List<Contact> closest = new ArrayList<>(bucketSize + 1);
    for (Entry entry : entries.values()) {
      long distance = Position.distance(entry.position, target);
      int count = closest.size();
      if ((count < bucketSize || distance < distances[count - 1]) && wanted.test(entry.peer)) {
        int at = count;
        for (; at > 0 && distances[at - 1] > distance; at--) {
          distances[at] = distances[at - 1];
        }
        distances[at] = distance;
        closest.add(at, entry.peer);
        if (count == bucketSize) {
          closest.remove(count);
        }
      }
    }
    return closest;
  }

  private int bucket(Entry entry) {
    return Long.numberOfLeadingZeros(entry.position ^ home);
  }
}
