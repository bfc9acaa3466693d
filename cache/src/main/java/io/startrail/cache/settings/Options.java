package io.startrail.cache.settings;

import static io.startrail.cache.settings.Syntaxes.SWITCH;
import static io.startrail.cache.settings.Syntaxes.duration;
import static io.startrail.cache.settings.Syntaxes.oneOf;
import static io.startrail.cache.settings.Syntaxes.size;
import static io.startrail.cache.settings.Syntaxes.whole;

import io.startrail.addresses.DnsResolvers;
import io.startrail.addresses.Subnet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Every option. docs/configuration.md explains them, and a test holds it to this list. */
public final class Options {
  private static final List<Option<?>> DECLARED = new ArrayList<>();

  public static final Option<Mode> MODE = declare("Mode", "cache", oneOf(Mode.class));
  public static final Option<Set<Probe>> PROBES =
      declare(
          "Probes",
          "dht, bitswap",
          oneOf(Probe.class).listed("a list of dht, bitswap", Set::copyOf));
  public static final Option<Long> STORAGE_MAX = declare("StorageMax", "10GB", size("0", "1PB"));
  public static final Option<Integer> BLOCKS_MAX =
      declare("BlocksMax", "500000", whole(1, 100_000_000));
  public static final Option<Integer> PIN_WATERMARK = declare("PinWatermark", "90", whole(0, 100));
  public static final Option<ListenAddress> LISTEN =
      declare("Listen", "127.0.0.1:9464", Syntaxes.LISTEN);
  public static final Option<List<String>> ALLOWED_HOSTS =
      declare("AllowedHosts", "", Syntaxes.HOST_NAMES);
  public static final Option<Boolean> DELIVER_TO_WAITING =
      declare("DeliverToWaiting", "true", SWITCH);
  public static final Option<Long> AUDIT_LOG_MAX =
      declare("AuditLogMax", "16MiB", size("0", "1TB"));
  public static final Option<Boolean> DEBUG = declare("Debug", "false", SWITCH);

  public static final Option<List<SiteEntry>> SITES = declare("Sites", "", SiteList.SYNTAX);
  public static final Option<Boolean> SITES_ONLY = declare("SitesOnly", "false", SWITCH);
  public static final Option<DnsResolvers> RESOLVERS = declare("Resolvers", "", ResolverMap.SYNTAX);
  public static final Option<List<RouterEntry>> DELEGATED_ROUTERS =
      declare("DelegatedRouters", "", RouterList.SYNTAX);

  public static final Option<ListenAddress> GATEWAY_LISTEN =
      declare("Gateway.Listen", "off", Syntaxes.LISTEN);
  public static final Option<PublicUrl> GATEWAY_PUBLIC_URL =
      declare("Gateway.PublicURL", "off", PublicUrl.SYNTAX);

  /** Subdomains of localhost are served whether or not it is listed. */
  public static final Option<List<String>> GATEWAY_SUBDOMAINS =
      declare("Gateway.Subdomains", "", Syntaxes.DOMAINS);

  public static final Option<Boolean> GATEWAY_FETCH_OTHERS =
      declare("Gateway.FetchOthers", "false", SWITCH);
  public static final Option<List<Subnet>> GATEWAY_TRUSTED_PROXIES =
      declare("Gateway.TrustedProxies", "", Syntaxes.SUBNETS);
  public static final Option<Integer> GATEWAY_CONNECTIONS =
      automatic(
          "Gateway.MaxConnections", settings -> GatewayDefaults.CONNECTIONS, whole(1, 65_536));
  public static final Option<Integer> GATEWAY_CONNECTIONS_PER_ADDRESS =
      automatic(
          "Gateway.MaxConnectionsPerAddress",
          GatewayDefaults::connectionsPerAddress,
          whole(1, 65_536));
  public static final Option<Integer> GATEWAY_REQUESTS =
      automatic("Gateway.MaxRequests", settings -> GatewayDefaults.REQUESTS, whole(1, 4096));
  public static final Option<Integer> GATEWAY_REQUESTS_PER_ADDRESS =
      automatic(
          "Gateway.MaxRequestsPerAddress", GatewayDefaults::requestsPerAddress, whole(1, 4096));
  public static final Option<Duration> GATEWAY_WAIT =
      declare("Gateway.MaxWait", "60s", duration("1s", "10m"));
  public static final Option<LogPath> GATEWAY_ACCESS_LOG =
      declare("Gateway.AccessLog", "off", LogPath.SYNTAX);
  public static final Option<Long> GATEWAY_ACCESS_LOG_MAX =
      declare("Gateway.AccessLogMax", "200MB", size("100kB", "1TB"));

  public static final Option<ListenAddress> PUBLISH_LISTEN =
      declare("Publish.Listen", "off", Syntaxes.LISTEN);

  public static final Option<PolicyName> POLICY =
      declare("Popularity.Policy", "window", oneOf(PolicyName.class));
  public static final Option<Duration> HOP =
      declare("Popularity.Hop", "10s", duration("10ms", "24h"));
  public static final Option<Integer> SAMPLES = declare("Popularity.Samples", "3", whole(1, 60));
  public static final Option<Integer> THRESHOLD =
      declare("Popularity.Threshold", "2", whole(1, 10_000));
  public static final Option<Counting> COUNT =
      declare("Popularity.Count", "peers", oneOf(Counting.class));
  public static final Option<Double> SHARE =
      declare("Popularity.Share", "0.01", Syntaxes.fraction());
  public static final Option<Long> WINDOW_MEMORY =
      declare("Popularity.MemoryMax", "32MiB", size("64KiB", "1GiB"));

  public static final Option<Duration> FETCH_TIMEOUT =
      declare("Fetch.Timeout", "30s", duration("1s", "1h"));
  public static final Option<Integer> FETCH_CONCURRENCY =
      declare("Fetch.Concurrency", "16", whole(1, 256));
  public static final Option<Boolean> RANK_SOURCES = declare("Fetch.RankSources", "true", SWITCH);

  /** Does nothing. It is declared so that a config which sets it still loads. */
  public static final Option<Boolean> REDIAL = declare("Fetch.Redial", "true", SWITCH);

  public static final Option<Boolean> TAKE_TURNS = declare("Fetch.TakeTurns", "true", SWITCH);

  public static final Option<Boolean> PREFETCH = declare("Prefetch.Enabled", "true", SWITCH);
  public static final Option<Long> PREFETCH_BYTES =
      automatic("Prefetch.Bytes", settings -> settings.get(STORAGE_MAX) / 20, size("1kB", "1TB"));
  public static final Option<Integer> PREFETCH_DEPTH = declare("Prefetch.Depth", "8", whole(1, 64));
  public static final Option<Integer> PREFETCH_FAN_OUT =
      declare("Prefetch.FanOut", "1024", whole(1, 4096));

  public static final Option<Boolean> LIMIT_COPIES = declare("Copies.Enabled", "true", SWITCH);
  public static final Option<Integer> DEMAND_PER_COPY =
      declare("Copies.DemandPerCopy", "4", whole(1, 10_000));

  public static final Option<Long> FETCH_RATE =
      declare("Limits.FetchBytesPerSecond", "0", Rates.SYNTAX);
  public static final Option<Long> SERVE_RATE =
      declare("Limits.ServeBytesPerSecond", "0", Rates.SYNTAX);
  public static final Option<Integer> FETCHES_PER_PEER =
      declare("Limits.FetchesPerPeerPerMinute", "1200", whole(0, 100_000_000));
  public static final Option<Integer> FETCHES_PER_SUBNET =
      declare("Limits.FetchesPerSubnetPerMinute", "4800", whole(0, 100_000_000));
  public static final Option<Long> MIN_FREE_DISK =
      declare("Limits.MinFreeDisk", "1GB", size("0", "1PB"));
  public static final Option<Long> MEMORY =
      automatic(
          "Limits.Memory", settings -> Runtime.getRuntime().maxMemory() / 4, size("4MiB", "1TB"));

  private Options() {}

  public static List<Option<?>> all() {
    return List.copyOf(DECLARED);
  }

  private static <T> Option<T> declare(String key, String defaultText, Syntax<T> syntax) {
    return declare(Option.withDefault(key, defaultText, syntax));
  }

  private static <T> Option<T> automatic(
      String key, Function<Settings, T> derive, Syntax<T> syntax) {
    return declare(Option.automatic(key, derive, syntax));
  }

  private static <T> Option<T> declare(Option<T> option) {
    DECLARED.add(option);
    return option;
  }
}
