package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.gateway.GatewayEndpoint;
import io.startrail.agent.publish.PublishEndpoint;
import io.startrail.agent.status.ConnectedPeer;
import io.startrail.agent.status.CounterHistory;
import io.startrail.agent.status.GatewayStatus;
import io.startrail.agent.status.Metrics;
import io.startrail.agent.status.NetworkStatus;
import io.startrail.agent.status.NodeView;
import io.startrail.agent.status.Pulse;
import io.startrail.agent.status.Routes;
import io.startrail.agent.status.SitesStatus;
import io.startrail.agent.status.Status;
import io.startrail.agent.status.Status.State;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.Cache;
import io.startrail.cache.SiteControl;
import io.startrail.cache.SitesOnDisk;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageToday;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.Purged;
import io.startrail.hooks.NodeListener.Node;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Brings one node's cache and endpoint in line with its config, a step at a time. Starting,
 * reloading and recovering from a busy port or a held directory are all the same step.
 */
final class Supervisor implements NodeView, AutoCloseable {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration POLL_WHILE_CHANGING = Duration.ofMillis(250);
  private static final int ERRORS_LOGGED = 10;
  private static final String NO_BITSWAP =
      "this node has no Bitswap (Peergos has had none since November 2025), so the cache only observes";

  private final Node node;
  private final @Nullable Host host;
  private final List<String> refusal;
  private final HookFailures failures;
  private final Log log;
  private final Problems problems;
  private final Metrics metrics = new Metrics();
  private final CounterHistory history = new CounterHistory(metrics.stats(), System::nanoTime);
  private final ConfigWatch config;
  private final CacheKeeper keeper;
  private final StatusEndpoint endpoint;
  private final GatewayEndpoint gateway;
  private final PublishEndpoint publishers;
  private final ApiFiles apiFiles;
  private final DebugLog debug;
  private final LanDiscovery discovery;
  private final @Nullable ReachWatch reach;

  private volatile Settings settings = Settings.DEFAULTS;
  private volatile Status status;
  private volatile List<String> problemsOfAllSites = List.of();
  private volatile @Nullable String gatewayUrl;
  private volatile @Nullable String publishUrl;
  private volatile long lastStep = System.nanoTime();
  private @Nullable NetworkStatus network;
  private @Nullable String announcedUrl;

  /** The host is null where its binding was refused: only the endpoint runs, to say so. */
  Supervisor(
      Node node,
      @Nullable Host host,
      List<String> refusal,
      SwitchableTap tap,
      double timeScale,
      HookFailures failures,
      Log log) {
    this.node = node;
    this.host = host;
    this.refusal = refusal;
    this.failures = failures;
    this.log = log;
    problems = new Problems(log);
    config = new ConfigWatch(node.repo(), problems, log);
    Ticker ticker = Ticker.system(timeScale);
    keeper = new CacheKeeper(node.repo(), tap, metrics.stats(), ticker, problems, log);
    debug = new DebugLog(log);
    discovery = new LanDiscovery(node.repo(), problems, debug);
    reach = host == null ? null : new ReachWatch(host, node.hostName(), ticker, problems);
    gateway = new GatewayEndpoint(keeper::cache, log::line, this::onRequestBug);
    publishers =
        new PublishEndpoint(
            node.repo(),
            keeper::publishing,
            keeper.uploadMemory(),
            gateway::links,
            log::line,
            this::onRequestBug);
    endpoint =
        new StatusEndpoint(
            () -> new Routes(this, metrics, history, publishers.routesForOperator()),
            problems,
            log);
    apiFiles = new ApiFiles(problems);
    status = describe(State.STARTING);
  }

  /** Returns how long to wait before the next step. */
  Duration step() {
    config.poll();
    settings = config.settings();
    if (status.state() == State.STARTING) {
      // Show the settings before the cache starts, as its denylists may take seconds to load. After
      // a reload they are shown only once they have been applied.
      status = describe(State.STARTING);
    }
    endpoint.follow(settings.get(Options.LISTEN));
    if (host != null) {
      keeper.follow(settings, host);
      followGateway();
      followPublishers();
      gateway.announce(host, state() == State.CACHING);
      debug.follow(settings.get(Options.DEBUG), host);
      discovery.follow(config.status(), keeper.cache() != null, host);
    }
    // A free port is taken only if the api file can be written, or the CLI could not find it.
    endpoint.handleBindFailure(!settings.isSet(Options.LISTEN) && keeper.ownedDirectory() != null);
    network = reach == null ? null : reach.poll();
    problems.clear(Topic.INTERNAL);
    publish();
    return config.isChanging() ? POLL_WHILE_CHANGING : POLL;
  }

  void showBindingProblems(List<String> lines) {
    problems.set(Topic.BINDING, lines);
  }

  void stepFailed(Throwable cause) {
    problems.set(Topic.INTERNAL, "unexpected error; the host goes on: " + Log.describe(cause));
    publish();
  }

  @Override
  public Status status() {
    return status;
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public Pulse pulse() {
    Cache cache = keeper.cache();
    return new Pulse(
        Duration.ofNanos(System.nanoTime() - lastStep),
        cache == null ? Duration.ZERO : cache.sinceLastTick());
  }

  @Override
  public GatewayStatus gateway() {
    return new GatewayStatus(
        gatewayUrl,
        gateway.traffic().responsesByStatus(),
        gateway.traffic().bytes(),
        gateway.load());
  }

  @Override
  public @Nullable GatewayLinks gatewayLinks() {
    return gateway.links();
  }

  @Override
  public @Nullable String publishUrl() {
    return publishUrl;
  }

  @Override
  public SitesStatus sites() {
    long shared = keeper.cache() == null ? 0 : metrics.stats().bytesSharedBySites();
    return new SitesStatus(siteReports(), shared, problemsOfAllSites);
  }

  @Override
  public @Nullable SiteControl siteControl() {
    return keeper.cache();
  }

  @Override
  public @Nullable UsageToday usageToday() {
    Cache cache = keeper.cache();
    return cache == null ? null : cache.usageToday();
  }

  @Override
  public @Nullable CompletableFuture<UsageReport> usage(@Nullable ContentPath site) {
    Cache cache = keeper.cache();
    return cache == null ? null : cache.usage(site);
  }

  @Override
  public void onRequestBug(Throwable cause) {
    metrics.stats().count(Event.ERROR);
    if (metrics.stats().get(Event.ERROR) <= ERRORS_LOGGED) {
      log.line("an HTTP request failed: " + Log.describe(cause));
    }
  }

  @Override
  public long hookErrors() {
    return failures.count();
  }

  @Override
  public @Nullable String token() {
    return apiFiles.token();
  }

  @Override
  public @Nullable CompletableFuture<Snapshot> snapshot(int hottest) {
    Cache cache = keeper.cache();
    return cache == null ? null : cache.snapshot(hottest);
  }

  @Override
  public @Nullable CompletableFuture<LookupReport> lookUp(ContentPath path) {
    Cache cache = keeper.cache();
    return cache == null ? null : cache.lookUp(path);
  }

  @Override
  public CompletableFuture<List<ConnectedPeer>> connections(Executor worker) {
    Cache cache = keeper.cache();
    CompletableFuture<List<PeerReport>> reports =
        cache == null ? CompletableFuture.completedFuture(List.of()) : cache.peers();
    return reports.thenApplyAsync(
        known -> host == null ? List.of() : ConnectedPeer.all(host, known), worker);
  }

  @Override
  public CompletableFuture<Purged> purge(Multihash key, boolean recursive, boolean force) {
    return keeper.purge(key, recursive, force);
  }

  // The api file is deleted before the lock is released. Afterwards it could belong to the next
  // node.
  @Override
  public void close() throws IOException {
    try (keeper;
        apiFiles;
        discovery;
        gateway;
        publishers) {
      endpoint.close();
    }
  }

  private void followGateway() {
    if (!settings.get(Options.GATEWAY_LISTEN).equals(ListenAddress.OFF)) {
      GuestNetty.prepare();
    }
    String logProblem =
        gateway.followAccessLog(
            settings, node.repo(), lines -> metrics.stats().add(Event.DROPPED_ACCESS_LINE, lines));
    problems.set(Topic.ACCESS_LOG, logProblem == null ? List.of() : List.of(logProblem));
    String problem = gateway.follow(settings, keeper.memory());
    problems.set(Topic.GATEWAY, problem == null ? List.of() : List.of(problem));
    gatewayUrl = gateway.url();
  }

  private void followPublishers() {
    if (!settings.get(Options.PUBLISH_LISTEN).equals(ListenAddress.OFF)) {
      GuestNetty.prepare();
    }
    String problem = publishers.follow(settings);
    problems.set(Topic.PUBLISH, problem == null ? List.of() : List.of(problem));
    publishUrl = publishers.url();
  }

  // The api file and the log line come last: whoever waits for them finds the node ready.
  private void publish() {
    lastStep = System.nanoTime();
    State before = status.state();
    State state = state();
    if (state == State.OBSERVING && host != null && !host.speaksBitswap()) {
      problems.set(Topic.HOST, NO_BITSWAP);
    } else {
      problems.clear(Topic.HOST);
      if (state != before) {
        announce(state);
      }
    }
    problems.set(Topic.SITE_LISTS, siteListProblems());
    problems.set(
        Topic.SITES,
        siteReports().stream()
            .flatMap(
                site -> site.problems().stream().map(line -> "site " + site.title() + ": " + line))
            .toList());
    problemsOfAllSites = whatStandsInTheWayOfSites();
    status = describe(state);
    String url = endpoint.url();
    Path directory = keeper.ownedDirectory();
    if (directory != null) {
      apiFiles.follow(directory, url);
      status = describe(state);
    }
    if (url != null) {
      history.sample();
      if (!url.equals(announcedUrl)) {
        log.line("serving " + url);
      }
    }
    announcedUrl = url;
  }

  private List<SiteReport> siteReports() {
    return keeper.cache() == null ? List.of() : metrics.stats().sites();
  }

  private List<String> siteListProblems() {
    return keeper.cache() == null ? List.of() : metrics.stats().siteListProblems();
  }

  private List<String> whatStandsInTheWayOfSites() {
    List<String> lines = new ArrayList<>(refusal);
    problems
        .about(Topic.CONFIG, Topic.DIRECTORY, Topic.MEMORY, Topic.SITE_LISTS)
        .forEach(lines::add);
    lines.addAll(keeper.diskProblems());
    if (lines.isEmpty() && config.mode() == Mode.OFF) {
      if (!settings.get(Options.SITES).isEmpty()) {
        lines.add("Startrail.Mode is off, so the sites in the config are not followed");
      } else if (SitesOnDisk.mayHaveAny(node.repo())) {
        lines.add("Startrail.Mode is off, so no site that was added or uploaded is followed");
      }
    }
    return List.copyOf(lines);
  }

  private State state() {
    if (host == null || keeper.cache() == null) {
      return State.OFF;
    }
    return config.mode() == Mode.CACHE && host.speaksBitswap() ? State.CACHING : State.OBSERVING;
  }

  // Logs a change of state. A cache that is off because of a problem has logged that already.
  private void announce(State state) {
    if (state == State.CACHING) {
      log.line("caching in " + keeper.ownedDirectory());
    } else if (state == State.OBSERVING) {
      log.line("observing: nothing is fetched");
    } else if (config.mode() == Mode.OFF && config.status().valid()) {
      log.line("Mode is off");
    }
  }

  private Status describe(State state) {
    List<String> lines = new ArrayList<>(refusal);
    lines.addAll(problems.all());
    lines.addAll(keeper.diskProblems());
    String peerId = host == null ? "" : host.self().toString();
    return new Status(
        node,
        peerId,
        state,
        config.status(),
        keeper.denylists(),
        network,
        siteReports(),
        List.copyOf(lines));
  }
}
