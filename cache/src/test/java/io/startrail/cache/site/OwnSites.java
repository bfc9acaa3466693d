package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.run.Loop;
import io.startrail.cache.site.Publisher.Dag;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A world in which caches sign for the site blog. */
abstract class OwnSites extends World {
  static final SiteLabel BLOG = new SiteLabel("blog");

  final Dag first = publisher.directory(List.of(publisher.raw(5000)));
  final Dag second = publisher.directory(List.of(publisher.raw(5000)));
  final Dag third = publisher.directory(List.of(publisher.raw(5000)));

  SiteCache started(String name, String... roots) throws IOException {
    SiteCache cache = cache(name, "10MB", roots);
    run(1);
    return cache;
  }

  /** It has imported the publisher's key. */
  SiteCache holder(String name, String... roots) throws IOException {
    SiteCache cache = started(name, roots);
    assertThat(add(cache, BLOG, publisher.key.encode())).isCompletedWithValue(publisher.name);
    return cache;
  }

  /** No time passes, so a result that is not there yet has waited for something. */
  static <T> CompletableFuture<T> call(SiteCache cache, Consumer<Loop.Callback<T>> change) {
    CompletableFuture<T> result = new CompletableFuture<>();
    change.accept(
        (value, failure) -> {
          boolean unused =
              failure == null ? result.complete(value) : result.completeExceptionally(failure);
        });
    cache.work();
    return result;
  }

  static CompletableFuture<Name.Key> add(SiteCache cache, SiteLabel site, byte[] key) {
    return call(cache, done -> cache.names.add(site, key, done));
  }

  static CompletableFuture<Name.Key> point(SiteCache cache, Dag version) {
    return call(cache, done -> cache.names.point(BLOG, version.cid(), done));
  }

  static Name.Key deploy(SiteCache cache, Dag version) {
    CompletableFuture<Name.Key> result = point(cache, version);
    assertThat(result).isCompleted();
    return result.join();
  }

  static void assertRefused(CompletableFuture<?> result, Refused.Reason reason, String words) {
    assertThat(result)
        .failsWithin(Duration.ZERO)
        .withThrowableThat()
        .havingCause()
        .withMessageContaining(words)
        .isInstanceOfSatisfying(Refused.class, why -> assertThat(why.reason()).isEqualTo(reason));
  }

  /** What a reader would take from the DHT. */
  IpnsRecord onDht(Name.Key name) {
    return ipnsRecords.stream()
        .map(bytes -> IpnsRecord.verify(name, bytes))
        .filter(record -> record.isValidAt(instant()))
        .max(IpnsRecord.OLDEST_FIRST)
        .orElseThrow();
  }

  void assertPublished(Name.Key name, Dag version, long sequence) {
    assertThat(onDht(name).value()).hasToString(version.path());
    assertThat(onDht(name).sequence()).isEqualTo(sequence);
  }

  static void assertAllServe(SiteCache cache, Dag version) {
    assertThat(cache.stats.sites())
        .isNotEmpty()
        .allSatisfy(
            site -> {
              assertThat(site.root()).isEqualTo(version.cid());
              assertThat(site.problems()).isEmpty();
            });
  }
}
