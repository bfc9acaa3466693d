package io.startrail.bitswap;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The wants that could not be answered yet. A peer over its share loses its own oldest want; when
 * the whole ledger is full, the oldest of all goes. Not thread-safe.
 */
public final class Ledger {
  public static final int WANTS_PER_PEER = 1024;

  /** An open want, and when it was first made. */
  public record Waiting(PeerId peer, Want want, long since) {}

  private final int capacity;
  private final Map<PeerId, LinkedHashMap<Multihash, Waiting>> byPeer = new HashMap<>();
  private final Map<Multihash, Map<PeerId, Waiting>> byKey = new HashMap<>();

  /** When each want was last made or repeated, oldest first. */
  private final Map<Waiting, Long> byAge = new LinkedHashMap<>();

  public Ledger(int capacity) {
    this.capacity = capacity;
  }

  /**
   * Records a want or applies a cancel. A want-have does not replace an open want-block for the
   * same block: it only changes that want's priority.
   */
  public void update(PeerId peer, Want want, long now) {
    Waiting before = remove(peer, want.key());
    if (want.cancel()) {
      return;
    }
    boolean weaker =
        before != null && before.want().type() == Want.Type.BLOCK && want.type() == Want.Type.HAVE;
    Want kept = before != null && weaker ? before.want().withPriority(want.priority()) : want;
    Waiting waiting = new Waiting(peer, kept, before == null ? now : before.since());
    LinkedHashMap<Multihash, Waiting> ofPeer =
        byPeer.computeIfAbsent(peer, unused -> new LinkedHashMap<>());
    ofPeer.put(want.key(), waiting);
    byKey.computeIfAbsent(want.key(), unused -> new LinkedHashMap<>(2)).put(peer, waiting);
    byAge.put(waiting, now);
    if (ofPeer.size() > WANTS_PER_PEER) {
      remove(ofPeer.values().iterator().next());
    } else if (byAge.size() > capacity) {
      remove(byAge.keySet().iterator().next());
    }
  }

  /** Drops a peer's wants: when it disconnects, or before a full wantlist replaces them. */
  public void forget(PeerId peer) {
    Map<Multihash, Waiting> ofPeer = byPeer.get(peer);
    if (ofPeer != null) {
      List.copyOf(ofPeer.values()).forEach(this::remove);
    }
  }

  /** Drops the wants that were last made or repeated before this time. */
  public void forgetUnrepeatedSince(long time) {
    byAge.entrySet().stream()
        .takeWhile(heard -> heard.getValue() < time)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::remove);
  }

  public List<Want> wantsOf(PeerId peer) {
    Map<Multihash, Waiting> ofPeer = byPeer.get(peer);
    return ofPeer == null ? List.of() : ofPeer.values().stream().map(Waiting::want).toList();
  }

  public Optional<Want> find(PeerId peer, Multihash key) {
    return Optional.ofNullable(byKey.getOrDefault(key, Map.of()).get(peer)).map(Waiting::want);
  }

  public List<Waiting> waitingFor(Multihash key) {
    return List.copyOf(byKey.getOrDefault(key, Map.of()).values());
  }

  /** Removes and returns the wants for a block that has arrived. */
  public List<Waiting> take(Multihash key) {
    List<Waiting> waiting = waitingFor(key);
    waiting.forEach(this::remove);
    return waiting;
  }

  public int size() {
    return byAge.size();
  }

  private void remove(Waiting waiting) {
    remove(waiting.peer(), waiting.want().key());
  }

  private @Nullable Waiting remove(PeerId peer, Multihash key) {
    Map<Multihash, Waiting> ofPeer = byPeer.get(peer);
    Waiting waiting = ofPeer == null ? null : ofPeer.remove(key);
    if (ofPeer == null || waiting == null) {
      return null;
    }
    if (ofPeer.isEmpty()) {
      byPeer.remove(peer);
    }
    Map<PeerId, Waiting> ofKey = byKey.get(key);
    if (ofKey != null && ofKey.remove(peer) != null && ofKey.isEmpty()) {
      byKey.remove(key);
    }
    byAge.remove(waiting);
    return waiting;
  }
}
