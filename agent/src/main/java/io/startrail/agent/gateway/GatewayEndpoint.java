package io.startrail.agent.gateway;

import io.startrail.addresses.Subnet;
import io.startrail.agent.listen.KeptServer;
import io.startrail.cache.Cache;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.port.Host;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.PublicUrl;
import io.startrail.cache.settings.Settings;
import io.startrail.gateway.Gateway;
import io.startrail.gateway.GatewayTraffic;
import io.startrail.http.Capacity;
import io.startrail.http.Served;
import io.startrail.http.Server;
import io.startrail.names.GatewayLinks;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the gateway on its configured address. While that is off, no HTTP library is loaded. */
public final class GatewayEndpoint implements AutoCloseable {
  private final Supplier<@Nullable Cache> cache;

  private final Consumer<String> log;
  private final Consumer<Throwable> onBug;
  private final GatewayTraffic traffic = new GatewayTraffic();
  private final KeptServer kept;

  private volatile Settings configured = Settings.DEFAULTS;
  private volatile @Nullable AccessLog accessLog;
  private List<String> announced = List.of();

  /** The supplier and {@code onBug} are called on the gateway's threads. */
  public GatewayEndpoint(
      Supplier<@Nullable Cache> cache, Consumer<String> log, Consumer<Throwable> onBug) {

    this.cache = cache;

    this.log = log;
    this.onBug = onBug;
    kept = new KeptServer("gateway", Options.GATEWAY_LISTEN, log);
  }

  /** Returns why the gateway cannot run, or null. Each call tries again. */
  public @Nullable String follow(Settings settings, MemoryBudget memory) {
    configured = settings;
    if (kept.sharesPortWith(Options.LISTEN, settings)) {
      // A browser would give the gateway's pages the status page's origin.
      return kept.refuse(
          settings, "that is the status page's port, which strangers' pages must not share");
    } else if (settings.get(Options.GATEWAY_LISTEN).equals(ListenAddress.OFF)) {
      kept.close();
      return settings.get(Options.GATEWAY_PUBLIC_URL).equals(PublicUrl.OFF)
          ? null
          : "Startrail.Gateway.PublicURL is not announced, as the gateway is off; set Startrail.Gateway.Listen";
    }
    String problem = kept.follow(settings, address -> start(address, settings, memory));
    Server running = kept.server();
    if (running != null) {
      running.use(capacity(settings));
    }
    return problem;
  }

  /** Starts, moves or ends the access log. Returns why it is losing lines, or null. */
  public @Nullable String followAccessLog(Settings settings, Path repo, LongConsumer onDropped) {
    boolean listens = !settings.get(Options.GATEWAY_LISTEN).equals(ListenAddress.OFF);
    Path wanted = listens ? settings.get(Options.GATEWAY_ACCESS_LOG).in(repo) : null;
    long maxBytes = settings.get(Options.GATEWAY_ACCESS_LOG_MAX);
    AccessLog current = accessLog;
    if (!Objects.equals(wanted, current == null ? null : current.path())) {
      current = wanted == null ? null : AccessLog.start(wanted, maxBytes, onDropped);
      useAccessLog(current);
    }
    if (current == null) {
      return null;
    }
    current.limitTo(maxBytes);
    return current.problem();
  }

  /** Has the host announce the public URL for as long as the gateway can serve blocks there. */
  public void announce(Host host, boolean isCaching) {
    PublicUrl url = configured.get(Options.GATEWAY_PUBLIC_URL);
    List<String> addresses = isCaching && kept.server() != null ? url.addresses() : List.of();
    if (!addresses.equals(announced)) {
      host.announceGateway(addresses);
      announced = addresses;
      log.accept(
          addresses.isEmpty()
              ? "no longer announcing the gateway"
              : "announcing the gateway as " + url);
    }
  }

  /** Null while it is not listening. */
  public @Nullable String url() {
    return kept.url();
  }

  /** At the public URL if it has one. Null while it is not listening. Safe on any thread. */
  public @Nullable GatewayLinks links() {
    String bound = url();
    if (bound == null) {
      return null;
    }
    PublicUrl announcedAs = configured.get(Options.GATEWAY_PUBLIC_URL);
    String parent =
        configured.get(Options.GATEWAY_SUBDOMAINS).stream()
            .filter(domain -> !GatewayLinks.isLoopback(domain))
            .findFirst()
            .orElse(null);
    return GatewayLinks.of(
        announcedAs.equals(PublicUrl.OFF) ? bound : announcedAs.toString(), parent);
  }

  /** Safe on any thread. */
  public GatewayTraffic traffic() {
    return traffic;
  }

  /** Safe on any thread. */
  public GatewayLoad load() {
    Server running = kept.server();
    return running == null
        ? new GatewayLoad(0, 0, traffic.refusals())
        : new GatewayLoad(running.connections(), running.waiting(), traffic.refusals());
  }

  @Override
  public void close() {
    kept.close();
    useAccessLog(null);
  }

  private void useAccessLog(@Nullable AccessLog next) {
    AccessLog earlier = accessLog;
    accessLog = next;
    Server running = kept.server();
    if (running != null) {
      observe(running);
    }
    if (earlier != null) {
      earlier.close();
    }
  }

  private void observe(Server server) {
    server.observe(accessLog == null ? null : this::logAccess);
  }

  /** A long response may end after the log has moved. */
  private void logAccess(Served served) {
    AccessLog current = accessLog;
    if (current != null) {
      current.add(served);
    }
  }

  private Server start(InetSocketAddress address, Settings settings, MemoryBudget memory)
      throws IOException {
    Server server =
        Gateway.start(
            address,
            new CacheSource(cache, () -> configured),
            new CacheRouter(cache),
            capacity(settings),
            memory.bytes(Share.GATEWAY),
            traffic,
            onBug);
    observe(server);
    return server;
  }

  private static Capacity capacity(Settings settings) {
    List<Subnet> proxies = settings.get(Options.GATEWAY_TRUSTED_PROXIES);
    return new Capacity(
        settings.get(Options.GATEWAY_CONNECTIONS),
        settings.get(Options.GATEWAY_CONNECTIONS_PER_ADDRESS),
        settings.get(Options.GATEWAY_REQUESTS),
        settings.get(Options.GATEWAY_REQUESTS_PER_ADDRESS),
        settings.get(Options.GATEWAY_WAIT),
        address -> proxies.stream().anyMatch(range -> range.contains(address)));
  }
}
