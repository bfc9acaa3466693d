package io.startrail.agent.gateway;

import io.startrail.addresses.Subnet;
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
import io.startrail.http.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the gateway on its configured address. While that is off, no HTTP library is loaded. */
public final class GatewayEndpoint implements AutoCloseable {
  private final Supplier<@Nullable Cache> cache;

  private final Consumer<String> log;
  private final Consumer<Throwable> onBug;
  private final GatewayTraffic traffic = new GatewayTraffic();

  private ListenAddress wanted = ListenAddress.OFF;

  private volatile @Nullable Server server;
  private volatile Settings configured = Settings.DEFAULTS;
  private List<String> announced = List.of();

  /** The supplier and {@code onBug} are called on the gateway's threads. */
  public GatewayEndpoint(
      Supplier<@Nullable Cache> cache, Consumer<String> log, Consumer<Throwable> onBug) {

    this.cache = cache;

    this.log = log;
    this.onBug = onBug;
  }

  /** Returns why the gateway cannot run, or null. Each call tries again. */
  public @Nullable String follow(Settings settings, MemoryBudget memory) {
    ListenAddress address = settings.get(Options.GATEWAY_LISTEN);
    configured = settings;

    // Refused even on another address: localhost may resolve to both, and a browser would then give
    // the gateway's pages the status page's origin.
    boolean sharesPort =
        address.port() > 0 && address.port() == settings.get(Options.LISTEN).port();
    Server running = server;
    if (sharesPort || !address.equals(wanted) || (running != null && !running.isRunning())) {
      close();
      wanted = address;
    }
    if (sharesPort) {
      return problem("that is the status page's port, which strangers' pages must not share");
    }
    try {
      running = server;
      if (running != null) {
        running.use(capacity(settings));
      } else if (!address.equals(ListenAddress.OFF)) {
        start(capacity(settings), memory.bytes(Share.GATEWAY));
      }
      return server == null && !settings.get(Options.GATEWAY_PUBLIC_URL).equals(PublicUrl.OFF)
          ? "Startrail.Gateway.PublicURL is not announced, as the gateway is off; set Startrail.Gateway.Listen"
          : null;
    } catch (IOException e) {
      // Java's message differs once the failed lookup is cached, and would be logged as a new
      // problem.
      return problem(e instanceof UnknownHostException ? "unknown host" : e.getMessage());
    }
  }

  /** Has the host announce the public URL for as long as the gateway can serve blocks there. */
  public void announce(Host host, boolean isCaching) {
    PublicUrl url = configured.get(Options.GATEWAY_PUBLIC_URL);
    List<String> addresses = isCaching && server != null ? url.addresses() : List.of();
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
    Server running = server;
    return running == null
        ? null
        : "http://" + new ListenAddress(wanted.host(), running.address().getPort());
  }

  /** Safe on any thread. */
  public GatewayTraffic traffic() {
    return traffic;
  }

  /** Safe on any thread. */
  public GatewayLoad load() {
    Server running = server;
    return running == null
        ? new GatewayLoad(0, 0, traffic.refusals())
        : new GatewayLoad(running.connections(), running.waiting(), traffic.refusals());
  }

  @Override
  public void close() {
    Server running = server;
    server = null;
    if (running != null) {
      running.close();
    }
  }

  private void start(Capacity capacity, long memoryBytes) throws IOException {
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getByName(wanted.host()), wanted.port());

    Server started =
        Gateway.start(
            address,
            new CacheSource(cache, () -> configured),
            new CacheRouter(cache),
            capacity,
            memoryBytes,
            traffic,
            onBug);
    server = started;
    log.accept("gateway at " + url());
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

  private String problem(@Nullable String reason) {
    return "the gateway cannot listen on "
        + wanted
        + " ("
        + reason
        + "); set Startrail.Gateway.Listen to a free port";
  }
}
