package io.startrail.cache.announce;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** The servers of one DHT, and the records that they have taken. */
public final class FakeDht {
  public static final String PUBLIC = "/ip4/45.1.0.2/tcp/4001";
  public static final String PRIVATE = "/ip4/192.168.1.2/tcp/4001";

  private record Member(Provider provider, long position) {}

  private final List<Member> members = new ArrayList<>();

  public final Map<Multihash, Set<PeerId>> records = new HashMap<>();

  /** In the others' replies, but they never answer. */
  public final Set<PeerId> dark = new HashSet<>();

  /** They answer a walk, and take no record. */
  final Set<PeerId> refusing = new HashSet<>();

  /** They answer a walk, and then never again. */
  final Set<PeerId> hanging = new HashSet<>();

  int walks;
  int copies;

  /** Adds servers, and gives their IDs. */
  public List<PeerId> add(int count, String address) {
    int first = members.size();
    List<PeerId> added =
        IntStream.range(first, first + count).mapToObj(i -> QuietHost.peer(address + i)).toList();
    added.forEach(
        id -> members.add(new Member(new Provider(id, List.of(address)), position(id.toBytes()))));
    return added;
  }

  public int size() {
    return members.size();
  }

  public boolean isUp() {
    return dark.size() < members.size();
  }

  /** Whether a lookup would meet a record of the key. */
  public boolean finds(Multihash key) {
    return closestLive(key, 20).stream().anyMatch(records.getOrDefault(key, Set.of())::contains);
  }

  List<PeerId> closestLive(Multihash key, int count) {
    return byDistance(key.toBytes()).stream()
        .map(Provider::peer)
        .filter(id -> !dark.contains(id))
        .limit(count)
        .toList();
  }

  /** Replies name the closest 20, dark or not. Beyond them a walk has met only a few servers. */
  public CompletableFuture<List<Provider>> walk(byte[] key) {
    walks++;
    List<Provider> all = byDistance(key);
    List<Provider> found = new ArrayList<>();
    for (int rank = 0, beyond = 0; rank < all.size() && found.size() < 20; rank++) {
      if (!dark.contains(all.get(rank).peer()) && (rank < 20 || beyond++ % 5 == 0)) {
        found.add(all.get(rank));
      }
    }
    return completedFuture(found);
  }

  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    if (hanging.contains(server.peer())) {
      return new CompletableFuture<>();
    }
    copies += keys.size();
    if (refusing.contains(server.peer()) || dark.contains(server.peer())) {
      return failedFuture(new IOException("reset"));
    }
    keys.forEach(key -> records.computeIfAbsent(key, none -> new HashSet<>()).add(server.peer()));
    return completedFuture(null);
  }

  private List<Provider> byDistance(byte[] key) {
    long target = position(key);
    return members.stream()
        .sorted(Comparator.comparingLong(member -> member.position ^ target ^ Long.MIN_VALUE))
        .map(Member::provider)
        .toList();
  }

  private static long position(byte[] key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key).digest()).getLong();
  }
}
