package io.startrail.agent.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.Cache;
import io.startrail.cache.GatewayResponse;
import io.startrail.cache.Read;
import io.startrail.cache.resolve.Destination;
import io.startrail.cache.resolve.NameAnswer;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.PublicUrl;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.site.Followed;
import io.startrail.gateway.ContentSource;
import io.startrail.gateway.Unavailable;
import io.startrail.gateway.Unavailable.Reason;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The gateway's view of whichever cache is running, which a reload may stop at any moment. */
final class CacheSource implements ContentSource {
  private final Supplier<@Nullable Cache> running;
  private final Supplier<Settings> configured;

  CacheSource(Supplier<@Nullable Cache> running, Supplier<Settings> configured) {
    this.running = running;
    this.configured = configured;
  }

  @Override
  public CompletableFuture<byte[]> block(Ask ask) {
    CompletableFuture<Read> read =
        serving()
            .read(
                new Read.Request(
                    ask.root(),
                    ask.entity(),
                    ask.block(),
                    ask.client(),
                    ask.cachedOnly(),
                    kindOf(ask)));
    CompletableFuture<byte[]> block = read.handle((result, stopped) -> bytesOf(result));
    // Cancelling a future does not reach the one that it depends on.
    var unused = block.whenComplete((bytes, failure) -> read.cancel(false));
    return block;
  }

  @Override
  public IntConsumer onResponse(Served served) {
    Cache cache = running.get();
    if (cache == null) {
      return bytes -> {};
    }
    String path = served.path().isEmpty() ? "" : "/" + String.join("/", served.path());
    return cache.onGatewayResponse(
        new GatewayResponse(
            served.root(), served.name(), path, served.entity(), served.client(), served.isRead()));
  }

  @Override
  public @Nullable Site site(String name) {
    Followed followed = serving().followed(name);
    if (followed != null) {
      return new Site(followed.root(), followed.path(), followed.ttl());
    }
    // A cache takes up its sites only once it has listed its disk.
    return isConfigured(name) ? new Site(null, "", Duration.ZERO) : null;
  }

  @Override
  public @Nullable String publicHost() {
    PublicUrl url = configured.get().get(Options.GATEWAY_PUBLIC_URL);
    return url.equals(PublicUrl.OFF) ? null : url.host();
  }

  @Override
  public CompletableFuture<Site> resolve(Name name, InetAddress client) {
    return serving()
        .resolve(name, client)
        .handle(
            (answer, stopped) -> {
              Destination found = valueOf(name, answer);
              return new Site(found.root(), found.path(), answer.ttl(), found.via());
            });
  }

  @Override
  public CompletableFuture<IpnsRecord> record(Name.Key key, InetAddress client) {
    return serving().lookUpRecord(key, client).handle((answer, stopped) -> valueOf(key, answer));
  }

  @Override
  public boolean fetchesOthers() {
    return configured.get().get(Options.GATEWAY_FETCH_OTHERS);
  }

  @Override
  public List<String> subdomainParents() {
    return configured.get().get(Options.GATEWAY_SUBDOMAINS);
  }

  @Override
  public void requireServing() {
    serving();
  }

  @Override
  public boolean denies(Cid root, String path) {
    return cache().denylist().denies(root, path);
  }

  @Override
  public boolean deniesName(String name, String path) {
    return cache().denylist().deniesName(name, path);
  }

  private boolean isConfigured(String name) {
    try {
      ContentPath path = ContentPath.of(Name.parseIpns(name));
      return configured.get().get(Options.SITES).stream()
          .anyMatch(site -> site.root().equals(path));
    } catch (MalformedException notAName) {
      return false;
    }
  }

  private Cache cache() {
    Cache cache = running.get();
    if (cache == null) {
      throw new Unavailable(Reason.BUSY);
    }
    return cache;
  }

  private Cache serving() {
    Cache cache = cache();
    if (!cache.tap().caching()) {
      throw new Unavailable(cache.mode() == Mode.OBSERVE ? Reason.OBSERVING : Reason.BUSY);
    }
    return cache;
  }

  /** The DHT cannot show that a key has no record, since its servers may have been away. */
  private static <T> T valueOf(Name name, @Nullable NameAnswer<T> answer) {
    T value = answer == null ? null : answer.value();
    if (value != null) {
      return value;
    }
    throw new Unavailable(
        switch (answer == null ? NameAnswer.Status.BUSY : answer.status()) {
          case NO_RECORD -> name instanceof Name.Domain ? Reason.NO_SUCH_NAME : Reason.NOT_FOUND;
          case FAILED -> Reason.NOT_FOUND;
          case DENIED -> Reason.DENIED;
          case NOT_ALLOWED -> Reason.NOT_HELD;
          case FOUND, BUSY -> Reason.BUSY;
        });
  }

  private static Read.Kind kindOf(Ask ask) {
    return switch (ask.kind()) {
      case CONTENT -> Read.Kind.CONTENT;
      case PEEK -> Read.Kind.PEEK;
      case WANT_BLOCK -> Read.Kind.WANT_BLOCK;
      case WANT_HAVE -> Read.Kind.WANT_HAVE;
    };
  }

  private static byte[] bytesOf(@Nullable Read read) {
    byte[] data = read == null ? null : read.data();
    if (data != null) {
      return data;
    }
    throw new Unavailable(
        switch (read == null ? Read.Status.BUSY : read.status()) {
          case NOT_HELD -> Reason.NOT_HELD;
          case NOT_FOUND -> Reason.NOT_FOUND;
          case UNVERIFIABLE -> Reason.UNVERIFIABLE;
          case DENIED -> Reason.DENIED;
          case REFUSED -> Reason.REFUSED;
          case OK, BUSY -> Reason.BUSY;
          case TIMED_OUT -> Reason.TIMED_OUT;
        });
  }
}
