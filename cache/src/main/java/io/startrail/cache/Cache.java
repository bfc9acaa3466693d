package io.startrail.cache;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.memory.Share;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageToday;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.resolve.Destination;
import io.startrail.cache.resolve.NameAnswer;
import io.startrail.cache.resolve.NameResolver;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.Followed;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Purged;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.retrieval.HttpRetrieval;
import io.startrail.retrieval.client.HttpClient;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A running cache and its threads: one loop, disk workers that end when idle, and one for HTTP once
 * it is needed. Thread-safe.
 */
public final class Cache implements SiteControl, AutoCloseable {
  private static final int DISK_READERS = 2;
  private static final int DISK_QUEUE = 8192;
  private static final long IDLE_SECONDS = 10;
  private static final long CLOSE_MILLIS = 1000;
  private static final Duration HTTP_PATIENCE = Duration.ofSeconds(20);

  private final Loop loop;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final ExecutorService writer = pool("startrail-write", 1);
  private final ExecutorService readers = pool("startrail-read", DISK_READERS);
  private final ExecutorService syncers = pool("startrail-sync", Disk.SYNCS_AT_ONCE);
  private final HttpRetrieval retrieval;
  private final Assembly parts;
  private final Thread thread;

  private Cache(
      CacheDirectory directory,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Ticker ticker,
      Consumer<String> out,
      Runnable beforeNetty) {
    long seed = new SecureRandom().nextLong();
    this.settings = settings;
    this.denylist = denylist;
    SurvivedErrors errors = new SurvivedErrors(stats, out);
    loop = new Loop(ticker, errors);
    // The same half that bounds the blocks asked for, in case gateways send more than was expected.
    LongSupplier memory = () -> settings.memory().bytes(Share.DOWNLOADS) / 2;
    retrieval =
        new HttpRetrieval(
            new HttpClient.Setup(Dns.system(), HTTP_PATIENCE, memory, null, errors), beforeNetty);
    CacheLog log = new CacheLog(settings, out);
    Disk disk = new Disk(loop, writer, readers, syncers);
    parts =
        new Assembly(loop, host, retrieval, settings, denylist, stats, log, directory, disk, seed);

    thread = daemon("startrail-cache", this::run);
  }

  /**
   * Reads only the usage history. Blocks already on disk are indexed, and served, in the
   * background.
   *
   * @param beforeNetty runs before the first request to a gateway or a router loads Netty
   */
  public static Cache start(
      CacheDirectory directory,
      Host host,
      Settings settings,
      Denylist denylist,
      Stats stats,
      Ticker ticker,
      Consumer<String> log,
      Runnable beforeNetty) {
    LiveSettings live = new LiveSettings(settings, host.speaksBitswap());
    Cache cache =
        new Cache(
            directory, host, live, new LiveDenylist(denylist), stats, ticker, log, beforeNetty);
    cache.thread.start();
    return cache;
  }

  public Tap tap() {
    return parts.gate;
  }

  /** How long the cache's thread has been silent. It comes round every second. */
  public Duration sinceLastTick() {
    return loop.sinceLastTick();
  }

  public void reconfigure(Settings settings) {
    loop.post(() -> parts.reconfigure(settings));
  }

  public void deny(Denylist denylist) {
    loop.post(() -> parts.deny(denylist));
  }

  /**
   * Completes once the files are gone. Recursively, it takes what was cached only for a root. Only
   * by force does it take the blocks of uploads.
   */
  public CompletableFuture<Purged> purge(Multihash key, boolean recursive, boolean force) {
    return loop.ask(result -> parts.purge(key, recursive, force, result));
  }

  public CompletableFuture<Snapshot> snapshot(int hottest) {
    return loop.ask(result -> parts.reports.snapshot(hottest, result::complete));
  }

  /** Fetches no block and counts as no request, but may look a name up. */
  public CompletableFuture<LookupReport> lookUp(ContentPath path) {
    return loop.ask(result -> parts.lookups.lookUp(path, result));
  }

  public CompletableFuture<List<PeerReport>> peers() {
    return loop.ask(result -> result.complete(parts.reports.peers()));
  }

  /** A block for an HTTP client. Cancelling the result withdraws its fetch. */
  public CompletableFuture<Read> read(Read.Request request) {
    return loop.ask(result -> parts.engine.onGatewayRead(request, result));
  }

  /** Counts an HTTP response. The result takes the size of each piece of its body as it goes. */
  public IntConsumer onGatewayResponse(GatewayResponse response) {
    return parts.responses.add(response);
  }

  /** Readers and bytes since midnight UTC, of the node and of each site. At most a second old. */
  public UsageToday usageToday() {
    return parts.usage.today();
  }

  /** Readers and bytes over time: of the site with this name, or with null of the whole node. */
  public CompletableFuture<UsageReport> usage(@Nullable ContentPath site) {
    return loop.ask(
        result -> {
          parts.responses.drain();
          result.complete(parts.usage.report(site == null ? null : site.toString()));
        });
  }

  /** This node, at the addresses that it announces. */
  public Provider self() {
    return parts.routing.self();
  }

  /** Who holds a block that this HTTP client may read. Fails while that cannot be told. */
  public CompletableFuture<List<Provider>> providers(Cid cid, InetAddress client) {
    return loop.ask(result -> parts.routing.findProviders(cid, client, result));
  }

  /** The newest record of a key that a followed site's name leads through, or null. */
  public CompletableFuture<@Nullable IpnsRecord> ipnsRecord(Name.Key key) {
    return loop.ask(result -> result.complete(parts.sites.ipnsRecord(key)));
  }

  /** See {@link NameResolver#resolve}. A null client is the operator. */
  public CompletableFuture<NameAnswer<Destination>> resolve(
      Name name, @Nullable InetAddress client) {
    return parts.names.resolve(name, client);
  }

  /** See {@link NameResolver#lookUpRecord}. A null client is the operator. */
  public CompletableFuture<NameAnswer<IpnsRecord>> lookUpRecord(
      Name.Key key, @Nullable InetAddress client) {
    return parts.names.lookUpRecord(key, client);
  }

  /** What an IPNS name or a domain stands for, if it is a followed site's. */
  public @Nullable Followed followed(String name) {
    return parts.sites.followed(name);
  }

  @Override
  public CompletableFuture<@Nullable Void> refreshSites(@Nullable ContentPath name) {
    return loop.ask(
        result -> {
          parts.sites.refresh(name);
          result.complete(null);
        });
  }

  @Override
  public CompletableFuture<Void> addSite(SiteEntry site) {
    return loop.ask(result -> parts.addedSites.add(site, result));
  }

  @Override
  public CompletableFuture<Void> removeAddedSite(ContentPath root) {
    return loop.ask(result -> parts.addedSites.remove(root, result));
  }

  @Override
  public CompletableFuture<List<VersionReport>> versions(ContentPath name) {
    return loop.ask(result -> result.complete(parts.sites.versions(name)));
  }

  @Override
  public CompletableFuture<List<VersionReport>> measure(List<VersionReport> versions) {
    return loop.ask(result -> parts.reports.measure(versions, result::complete));
  }

  @Override
  public CompletableFuture<List<RecordReport>> records(ContentPath name) {
    return loop.ask(result -> result.complete(parts.sites.records(name)));
  }

  @Override
  public Publishing publishing() {
    return parts.uploads;
  }

  /** What it does, which on a host without Bitswap is less than the settings may ask for. */
  public Mode mode() {
    return settings.mode();
  }

  public Denylist denylist() {
    return denylist.current();
  }

  /** Waits up to two seconds for writes to end. The directory stays open. */
  @Override
  public void close() {
    parts.gate.close();
    loop.stop();
    try {
      thread.join(CLOSE_MILLIS);
      writer.awaitTermination(CLOSE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      loop.run(parts::tick, parts::flush);
      parts.finish();
    } finally {
      parts.gate.close();
      readers.shutdownNow();
      syncers.shutdownNow();
      writer.shutdown();
      retrieval.close();
    }
  }

  private static ExecutorService pool(String name, int threads) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(DISK_QUEUE),
            task -> daemon(name, task));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
