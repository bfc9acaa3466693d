package io.startrail.agent.status;

import io.startrail.agent.FakeHost;
import io.startrail.agent.gateway.GatewayLoad;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.SiteControl;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Findable;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Trail;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageToday;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.Purged;
import io.startrail.gateway.GatewayTraffic;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.NodeListener.Node;
import io.startrail.http.Overload;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

final class FakeNode implements NodeView {
  volatile UsageToday usageToday =
      new UsageToday(new Served(Instant.EPOCH, Served.Traffic.NONE, Served.Traffic.NONE), Map.of());
  volatile UsageReport usage =
      new UsageReport(
          Instant.EPOCH,
          1000,
          List.of(),
          List.of(
              new Served(
                  Instant.EPOCH,
                  new Served.Traffic(2, false, 30),
                  new Served.Traffic(1200, true, 4))),
          List.of(),
          List.of(new UsageReport.PathReads("/<b>", 1, 2, false)));
  static final Cid ROOT = Cid.v0(Cid.ofRaw(new byte[9]).multihash());

  final FakeHost host = new FakeHost(true);
  final List<Multihash> purged = new ArrayList<>();
  final List<String> lookedUp = new ArrayList<>();
  final Set<String> missingEntries = new HashSet<>();
  FakeSites control = new FakeSites();
  Settings settings = Settings.DEFAULTS;
  Pulse pulse = new Pulse(Duration.ZERO, Duration.ZERO);
  Status.State state = Status.State.OBSERVING;
  String gatewayUrl = "http://127.0.0.1:8080";
  String token = "0123abcd";
  CompletableFuture<Snapshot> snapshot;

  static SiteReport report(SiteListing... listings) {
    return report(Findable.LAN_ONLY, listings);
  }

  static SiteReport report(Findable findable, SiteListing... listings) {
    return new SiteReport(
        listings[0].site().toString(),
        List.of(listings),
        SiteReport.State.FILLING,
        ROOT,
        null,
        3000,
        2999,
        2,
        Instant.ofEpochSecond(60),
        SiteReport.Lookup.ANSWERED,
        null,
        8,
        1,
        findable,
        Instant.ofEpochSecond(120),
        listings[0].source() == SiteListing.Source.CONFIG ? List.of("stale") : List.of());
  }

  @Override
  public String publishUrl() {
    return "http://127.0.0.1:5002";
  }

  @Override
  public Status status() {
    return new Status(
        new Node("nabu", Path.of("/srv/ipfs"), Set.of(Hook.DHT)),
        "12D3KooWPeer",
        state,
        new Status.Config(Mode.CACHE, true, 3, 1),
        new Status.Denylists(7, 2),
        new NetworkStatus(
            2,
            true,
            false,
            new Reach(
                3,
                1,
                List.of(),
                Map.of(),
                List.of("/ip4/10.0.0.2/tcp/1"),
                Map.of("44.1.0.2", 2),
                5),
            List.of(
                new NetworkStatus.Diagnosis(
                    NetworkStatus.Fault.UNANNOUNCED, "it hides", "announce it"))),
        sites().sites(),
        List.of("a \"quoted\" problem"));
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public Pulse pulse() {
    return pulse;
  }

  @Override
  public GatewayStatus gateway() {
    Map<Overload, Long> refusals = new GatewayTraffic().refusals();
    refusals.put(Overload.ADDRESS_LIMIT, 9L);
    return new GatewayStatus(gatewayUrl, Map.of(404, 6L), 70, new GatewayLoad(5, 3, refusals));
  }

  @Override
  public SitesStatus sites() {
    return new SitesStatus(control == null ? List.of() : control.reports(), 0, List.of());
  }

  @Override
  public SiteControl siteControl() {
    return control;
  }

  @Override
  public GatewayLinks gatewayLinks() {
    return GatewayLinks.of("http://0.0.0.0:8080", null);
  }

  @Override
  public UsageToday usageToday() {
    return usageToday;
  }

  @Override
  public CompletableFuture<UsageReport> usage(ContentPath site) {
    return usage == null ? null : CompletableFuture.completedFuture(usage);
  }

  @Override
  public void onRequestBug(Throwable cause) {
    throw new AssertionError(cause);
  }

  @Override
  public long hookErrors() {
    return 0;
  }

  @Override
  public String token() {
    return token;
  }

  @Override
  public CompletableFuture<Snapshot> snapshot(int hottest) {
    return snapshot;
  }

  @Override
  public CompletableFuture<LookupReport> lookUp(ContentPath path) {
    lookedUp.add(path.toString());
    LookupCase found = new LookupCase();
    found.demand = 1;
    return CompletableFuture.completedFuture(
        path.segments().stream().anyMatch(missingEntries::contains)
            ? LookupCase.endingOn(Trail.End.NO_SUCH_PATH, "x")
            : found.report());
  }

  @Override
  public CompletableFuture<List<ConnectedPeer>> connections(Executor worker) {
    PeerReport cache = new PeerReport(FakeHost.peer(2), true, false, Duration.ofMillis(3), 4);
    return CompletableFuture.completedFuture(ConnectedPeer.all(host, List.of(cache)));
  }

  @Override
  public CompletableFuture<Purged> purge(Multihash key, boolean recursive, boolean force) {
    purged.add(key);
    return CompletableFuture.completedFuture(new Purged(recursive ? 4 : 1, 9));
  }
}
