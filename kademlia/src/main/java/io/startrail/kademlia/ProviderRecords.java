package io.startrail.kademlia;

import io.startrail.bitswap.PeerId;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** The provider records that peers have left here. Over a limit, the oldest goes. Any thread. */
final class ProviderRecords {
  static final int MAX_PER_KEY = 20;
  private static final int RECORD_BYTES = 400;
  private static final int ADDRESS_BYTES = 56;

  private record Name(ByteBuffer key, PeerId provider) {}

  private record Stored(long at, int bytes) {}

  private final LongSupplier maxBytes;
  private final long lifetime;
  private final Map<Name, Stored> oldestFirst = new LinkedHashMap<>();
  private final Map<ByteBuffer, List<Contact>> byKey = new HashMap<>();
  private long bytes;

  ProviderRecords(LongSupplier maxBytes, Duration lifetime) {
    this.maxBytes = maxBytes;
    this.lifetime = lifetime.toNanos();
  }

  /** About the memory that a record takes. */
  static int bytesOf(Contact provider) {
    return RECORD_BYTES
        + provider.addresses().stream().mapToInt(at -> ADDRESS_BYTES + at.toBytes().length).sum();
  }

  synchronized void add(byte[] key, Contact provider, long now) {
    Name name = new Name(ByteBuffer.wrap(key), provider.id());
    remove(name);
    Stored stored = new Stored(now, bytesOf(provider));
    oldestFirst.put(name, stored);
    bytes += stored.bytes;
    List<Contact> providers = byKey.computeIfAbsent(name.key(), unused -> new ArrayList<>(1));
    providers.add(0, provider);
    if (providers.size() > MAX_PER_KEY) {
      remove(new Name(name.key(), providers.get(MAX_PER_KEY).id()));
    }
    prune(now);
  }

  /** Newest first. */
  synchronized List<Contact> of(byte[] key, long now) {
    prune(now);
    return List.copyOf(byKey.getOrDefault(ByteBuffer.wrap(key), List.of()));
  }

  private void prune(long now) {
    while (!oldestFirst.isEmpty()) {
      Map.Entry<Name, Stored> oldest = oldestFirst.entrySet().iterator().next();
      if (bytes <= maxBytes.getAsLong() && now - oldest.getValue().at < lifetime) {
        return;
      }
      remove(oldest.getKey());
    }
  }

  private void remove(Name name) {
    Stored stored = oldestFirst.remove(name);
    List<Contact> providers = byKey.get(name.key());
    if (stored != null && providers != null) {
      bytes -= stored.bytes;
      providers.removeIf(provider -> provider.id().equals(name.provider()));
      if (providers.isEmpty()) {
        byKey.remove(name.key());
      }
    }
  }
}
