package io.startrail.cache.site;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.announce.FakeDht;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A publisher, a DHT, the DNS and caches that follow sites, in virtual time on one thread. */
abstract class World implements Dns {
  static final Duration TTL = Duration.ofMinutes(5);

  private final TreeMap<Long, List<Runnable>> agenda = new TreeMap<>();

  @TempDir Path directory;
  final Publisher publisher = new Publisher();
  final FakeWeb web = new FakeWeb((delay, answer) -> answer.run());
  final Map<PeerId, SiteCache> caches = new LinkedHashMap<>();
  final Map<Multihash, Set<PeerId>> providers = new HashMap<>();
  final FakeDht wide = new FakeDht();
  final FakeDht lan = new FakeDht();
  final List<PeerId> publicServers = wide.add(3, FakeDht.PUBLIC);
  final List<byte[]> ipnsRecords = new ArrayList<>();
  final List<byte[]> ipnsRecordsOnLan = new ArrayList<>();
  final Map<String, String> txtRecords = new HashMap<>();
  boolean lookupsFail;
  boolean lookupsHang;
  boolean putsAreLost;
  int nameLookups;
  int puts;
  int selfLookups;
  long now;

  @AfterEach
  void stopCaches() throws IOException {
    for (SiteCache cache : List.copyOf(caches.values())) {
      cache.stop();
      assertThat(cache.log).noneMatch(line -> line.contains("survived"));
    }
  }

  SiteCache cache(String name, String storageMax, String... roots) throws IOException {
    SiteCache cache = new SiteCache(this, name, storageMax, roots);
    cache.start();
    return cache;
  }

  Instant instant() {
    return Instant.parse("2030-01-01T00:00:00Z").plusNanos(now);
  }

  /** Replaces what the DHT holds with a record that is valid for two days. */
  void publish(String value, long sequence) {
    ipnsRecords.clear();
    ipnsRecords.add(publisher.sign(value, sequence, instant().plus(Duration.ofDays(2)), TTL));
  }

  void after(Duration delay, Runnable action) {
    agenda.computeIfAbsent(now + delay.toNanos(), none -> new ArrayList<>()).add(action);
  }

  void run(int seconds) {
    for (long end = now + Duration.ofSeconds(seconds).toNanos(); now < end; now += 50_000_000) {
      while (!agenda.isEmpty() && agenda.firstKey() <= now) {
        agenda.pollFirstEntry().getValue().forEach(Runnable::run);
      }
      caches.values().forEach(SiteCache::work);
    }
  }

  /** Lets a long time pass at once, and then gives the caches half a minute to catch up. */
  void skip(Duration time) {
    now += time.toNanos();
    run(30);
  }

  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    return failedFuture(new IOException("sites look up no address"));
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    nameLookups++;
    String value = txtRecords.get(name);
    return lookupsFail
        ? failedFuture(new IOException("no DNS server answered"))
        : completedFuture(
            new Txt(value == null ? List.of() : List.of(value), Duration.ofMinutes(1)));
  }
}
