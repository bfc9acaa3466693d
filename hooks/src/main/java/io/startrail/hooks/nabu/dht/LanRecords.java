package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** The provider records that neighbours have left here. The public DHT never sees them. */
final class LanRecords {
  private static final long LIFETIME = TimeUnit.HOURS.toNanos(48);
  private static final int PROVIDERS_PER_KEY = 20;
  private static final int MAX_ADDRESSES = 8;
  private static final int RECORD_BYTES = 300;
  private static final int ADDRESS_BYTES = 60;

  private record Entry(Provider provider, long storedAt) {
    long bytes() {
      return RECORD_BYTES
          + provider.addresses().stream().mapToLong(text -> ADDRESS_BYTES + text.length()).sum();
    }
  }

  private final LongSupplier maxBytes;
  private final LongSupplier clock;

  /** The key that was provided longest ago is first, as is its oldest record. */
  private final Map<Multihash, List<Entry>> byKey = new LinkedHashMap<>();

  private long bytes;

  LanRecords(LongSupplier maxBytes, LongSupplier clock) {
    this.maxBytes = maxBytes;
    this.clock = clock;
  }

  synchronized void add(Multihash key, Provider provider) {
    List<Entry> entries = remove(key);
    entries.removeIf(entry -> entry.provider.peer().equals(provider.peer()));
    if (entries.size() == PROVIDERS_PER_KEY) {
      entries.remove(0);
    }
    List<String> addresses = provider.addresses().stream().limit(MAX_ADDRESSES).toList();
    entries.add(new Entry(new Provider(provider.peer(), addresses), clock.getAsLong()));
    byKey.put(key, entries);
    bytes += entries.stream().mapToLong(Entry::bytes).sum();
    while (bytes > maxBytes.getAsLong() && byKey.size() > 1) {
      remove(byKey.keySet().iterator().next());
    }
  }

  synchronized List<Provider> providersOf(Multihash key) {
    long now = clock.getAsLong();
    return byKey.getOrDefault(key, List.of()).stream()
        .filter(entry -> now - entry.storedAt < LIFETIME)
        .map(Entry::provider)
        .toList();
  }

  private List<Entry> remove(Multihash key) {
    List<Entry> entries = byKey.remove(key);
    if (entries == null) {
      return new ArrayList<>(1);
    }
    bytes -= entries.stream().mapToLong(Entry::bytes).sum();
    return entries;
  }
}
