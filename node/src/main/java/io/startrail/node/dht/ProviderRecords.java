package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.node.net.PeerAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The provider records that peers have left here. Over a limit, the oldest goes. */
final class ProviderRecords {
  static final int MAX_PER_KEY = 20;

  private final int capacity;
  private final long lifetime;
  private final Map<Name, Long> addedAt = new LinkedHashMap<>();
  private final Map<ByteBuffer, List<PeerAddress>> byKey = new HashMap<>();

  private record Name(ByteBuffer key, PeerId provider) {}

  ProviderRecords(int capacity, Duration lifetime) {
    this.capacity = capacity;
    this.lifetime = lifetime.toNanos();
  }

  void add(byte[] key, PeerAddress provider, long now) {
    Name name = new Name(ByteBuffer.wrap(key), provider.id());
    remove(name);
    addedAt.put(name, now);
    List<PeerAddress> providers = byKey.computeIfAbsent(name.key(), unused -> new ArrayList<>(1));
    providers.add(0, provider);
    if (providers.size() > MAX_PER_KEY) {
      remove(new Name(name.key(), providers.get(MAX_PER_KEY).id()));
    }
    prune(now);
  }

  /** Newest first. */
  List<PeerAddress> of(byte[] key, long now) {
    prune(now);
    return List.copyOf(byKey.getOrDefault(ByteBuffer.wrap(key), List.of()));
  }

  private void prune(long now) {
    while (!addedAt.isEmpty()) {
      Map.Entry<Name, Long> oldest = addedAt.entrySet().iterator().next();
      if (addedAt.size() <= capacity && now - oldest.getValue() < lifetime) {
        return;
      }
      remove(oldest.getKey());
    }
  }

  private void remove(Name name) {
    List<PeerAddress> providers = byKey.get(name.key());
    if (addedAt.remove(name) != null && providers != null) {
      providers.removeIf(provider -> provider.id().equals(name.provider()));
      if (providers.isEmpty()) {
        byKey.remove(name.key());
      }
    }
  }
}
