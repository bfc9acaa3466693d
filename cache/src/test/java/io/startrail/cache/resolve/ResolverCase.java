package io.startrail.cache.resolve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.cache.FakeWeb;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.site.Followed;
import io.startrail.cache.site.FollowedNames;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Assertions;

/** A resolver in virtual time, with a scripted DNS, DHT and router. FetchOthers is on. */
abstract class ResolverCase extends QuietHost implements Dns, FollowedNames {
  static final Cid FIRST = Cid.ofRaw(new byte[] {1});
  static final Cid SECOND = Cid.ofRaw(new byte[] {2});
  static final SigningKey SIGNER = SigningKey.generate(new Random(1));
  static final Name.Key KEY = SIGNER.name();
  static final InetAddress CLIENT = InetAddress.getLoopbackAddress();

  final Map<String, CompletableFuture<Txt>> zone = new HashMap<>();
  final Map<Name, Followed> sites = new HashMap<>();
  final Map<Name, IpnsRecord> siteRecords = new HashMap<>();
  CompletableFuture<List<byte[]>> dht = completedFuture(List.of());
  final List<byte[]> fromFastServers = new ArrayList<>();
  int lookups;
  long second;

  final Loop loop = new Loop(() -> Duration.ofSeconds(second).toNanos(), Assertions::fail);
  final LiveSettings settings =
      new LiveSettings(Settings.DEFAULTS.with(Options.GATEWAY_FETCH_OTHERS, "true"), true);
  final LiveDenylist denylist = new LiveDenylist(Denylist.NONE);
  private final List<Runnable> webAnswers = new ArrayList<>();
  private final FakeWeb web = new FakeWeb((delay, answer) -> webAnswers.add(answer));
  final NameResolver resolver =
      new NameResolver(
          loop,
          this,
          settings,
          denylist,
          this,
          this,
          new DelegatedRouters(loop, settings, new Stats(seconds -> {}), web),
          () -> Instant.ofEpochSecond(second));

  ResolverCase() {
    super("cache");
  }

  static Name domain(String label) {
    return new Name.Domain(label + ".example");
  }

  static IpnsRecord record(String value, long sequence, long expirySecond, long ttlSeconds) {
    return IpnsRecord.sign(
        SIGNER,
        ContentPath.parse(value),
        sequence,
        Instant.ofEpochSecond(expirySecond),
        Duration.ofSeconds(ttlSeconds));
  }

  void set(Option<?> option, String value) {
    settings.use(settings.current().with(option, value));
  }

  FakeWeb.Server router() {
    set(Options.DELEGATED_ROUTERS, "https://router.example");
    return web.serve("https://router.example");
  }

  void inDht(IpnsRecord... records) {
    dht = completedFuture(List.of(records).stream().map(IpnsRecord::toBytes).toList());
  }

  void inDns(String label, String value, long ttlSeconds) {
    answerOf(label).obtrudeValue(new Txt(List.of(value), Duration.ofSeconds(ttlSeconds)));
  }

  /** The domain's server is silent until this is completed. */
  CompletableFuture<Txt> answerOf(String label) {
    return zone.computeIfAbsent(
        "_dnslink." + label + ".example", name -> new CompletableFuture<>());
  }

  void pass(long seconds) {
    settle();
    for (long end = second + seconds; second < end; ) {
      second++;
      settle();
    }
  }

  void settle() {
    for (int idle = 0; idle < 2; ) {
      idle = loop.turn(() -> {}, () -> {}) ? 0 : idle + 1;
      webAnswers.forEach(Runnable::run);
      webAnswers.clear();
    }
  }

  <T> T settled(CompletableFuture<T> answer) {
    settle();
    return atOnce(answer);
  }

  static <T> T atOnce(CompletableFuture<T> answer) {
    assertThat(answer).isCompleted();
    return answer.join();
  }

  NameAnswer<Destination> resolve(Name name) {
    return settled(resolver.resolve(name, CLIENT));
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    lookups++;
    fromFastServers.forEach(onFound);
    return dht.copy();
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    lookups++;
    return zone.getOrDefault(name, completedFuture(new Txt(List.of(), Duration.ZERO))).copy();
  }

  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    return failedFuture(new IOException("a resolver looks up no address"));
  }

  @Override
  public Followed followed(Name name) {
    return sites.get(name);
  }

  @Override
  public IpnsRecord servedRecord(Name.Key key) {
    return siteRecords.get(key);
  }
}
