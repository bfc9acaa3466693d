package io.startrail.cache.site;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.announce.FakeDht;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.site.hold.SiteDownloads;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.site.share.SummaryReceiver;
import io.startrail.cache.site.sign.KeyFolder;
import io.startrail.cache.site.sign.SignedSites;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.SecretFiles;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.cache.usage.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sites on the real store and announcer, with a scripted host and scripted downloads. */
final class SiteCache extends QuietHost implements SiteDownloads, SummaryReceiver {
  private static final Duration LATENCY = Duration.ofMillis(50);
  private static final Duration NOT_FOUND = Duration.ofSeconds(5);

  private final World world;
  private final Map<List<?>, Consumer<byte[]>> expected = new HashMap<>();
  private Settings settings;
  private CacheDirectory directory;
  private Announcer announcer;
  private long bootedAt;
  private int open;

  /** A host keeps a record that no server took, and gives it as the answer to a lookup. */
  private byte[] ownCopy;

  final Path repo;
  final List<String> log = new ArrayList<>();
  final List<Multihash> fetched = new ArrayList<>();
  final Set<PeerId> kept = new HashSet<>();
  final List<PeerId> dialled = new ArrayList<>();
  final Set<PeerId> summariesAwaitedFrom = new HashSet<>();
  final Map<PeerId, List<Message>> sent = new HashMap<>();
  final List<PeerId> connected = new ArrayList<>();
  List<String> addresses = List.of(FakeDht.PUBLIC);
  Predicate<Want> hears = gossip -> true;
  Reach reach;
  int mostOpen;
  Loop loop;
  Stats stats;
  private LiveSettings live;
  private LiveDenylist denied;
  Space space;
  Store store;
  Sites sites;
  SignedSites names;

  SiteCache(World world, String name, String storageMax, String... roots) {
    super(name);
    this.world = world;
    repo = world.directory.resolve(name);
    settings =
        Settings.DEFAULTS
            .with(Options.MIN_FREE_DISK, "0")
            .with(Options.STORAGE_MAX, storageMax)
            .with(Options.SITES, listOf(roots));
  }

  /** Each is a root, or a whole entry in JSON. */
  static String listOf(String... roots) {
    return Arrays.stream(roots)
        .map(root -> root.startsWith("{") ? root : '"' + root + '"')
        .collect(Collectors.joining(",", "[", "]"));
  }

  void start() throws IOException {
    bootedAt = world.now;
    open = 0;
    ownCopy = null;
    directory = CacheDirectory.open(repo);
    stats = new Stats(seconds -> {});
    loop = new Loop(() -> world.now - bootedAt, new SurvivedErrors(stats, log::add));
    live = new LiveSettings(settings, speaksBitswap());
    denied = new LiveDenylist(new DenylistFiles(repo).load().denylist());
    CacheLog cacheLog = new CacheLog(live, log::add);
    Disk disk = new Disk(loop, Runnable::run, Runnable::run);
    StateFiles files = new StateFiles(disk, directory);
    space = new Space(settings, 1, Footprint.EXACT);
    store =
        new Store(
            loop,
            live,
            denied,
            stats,
            cacheLog,
            space.index,
            space.allocator,
            space.uses,
            disk,
            directory,
            new Journal(live, stats, cacheLog, space.inventory, disk, directory));
    announcer =
        new Announcer(
            loop,
            this,
            live,
            denied,
            stats,
            space.index,
            space.window,
            files,
            store::isLoaded,
            world::instant);
    DelegatedRouters routers = new DelegatedRouters(loop, live, stats, world.web);
    SiteFactory factory =
        new SiteFactory(
            loop,
            this,
            denied,
            space.pins,
            store,
            this,
            this,
            announcer,
            world,
            routers,
            world::instant,
            1);
    sites =
        new Sites(
            loop,
            this,
            live,
            stats,
            cacheLog,
            space.index,
            space.pins,
            space.uploads,
            files,
            new Usage(loop, live, cacheLog, files, world::instant),
            factory);
    store.listen(sites);
    KeyFolder keys = new KeyFolder(files, new SecretFiles(disk, directory));
    names = new SignedSites(loop, this, live, cacheLog, routers, keys, world::instant, sites);
    sites.alsoFollow(names);
    sites.useSigner(names);
    world.caches.put(self(), this);
  }

  /** As a crash does: nothing is saved on the way out. */
  void stop() throws IOException {
    world.caches.remove(self());
    directory.close();
    world.caches.values().forEach(other -> other.sites.onDisconnect(self()));
  }

  void restart() throws IOException {
    stop();
    start();
  }

  void set(Option<?> option, String value) {
    settings = settings.with(option, value);
    live.use(settings);
    space.reconfigure(settings, loop.now());
    sites.reconfigure();
  }

  void deny(String rules) throws IOException {
    Files.writeString(Files.createDirectories(repo.resolve("denylists")).resolve("a.deny"), rules);
    denied.use(new DenylistFiles(repo).load().denylist());
    store.recheck();
    sites.reconfigure();
  }

  void work() {
    for (int turns = 0, idle = 0; idle < 2; turns++) {
      idle = loop.turn(this::tick, this::flush) ? 0 : idle + 1;
      assertThat(turns).as("turns without the clock moving").isLessThan(100_000);
    }
  }

  SiteReport report() {
    return stats.sites().get(0);
  }

  boolean pins(Multihash key) {
    HeldBlock held = space.index.get(key);
    return held != null && space.pins.reasonFor(held) == PinReason.SITE;
  }

  long sitePinnedBytes() {
    return space.pins.pinnedFor(PinReason.SITE).diskBytes();
  }

  boolean hasAnnounced(Multihash key) {
    return world.providers.getOrDefault(key, Set.of()).contains(self());
  }

  /** Stores a block that many peers have just asked for. */
  void demand(Cid cid) {
    for (int peer = 0; peer < 10; peer++) {
      space.uses.onRequest(cid.multihash(), peer, loop.now());
    }
    put(Placement.alone(cid), () -> {});
    work();
  }

  private void tick() {
    space.tick(loop.now());
    store.tick();
    sites.tick();
    names.tick();
    announcer.tick();
  }

  private void flush() {
    sites.flush();
    announcer.flush();
  }

  private void put(Placement at, Runnable done) {
    store.put(
        at,
        world.publisher.blocks.get(at.key()),
        false,
        "a test",
        outcome -> {
          if (outcome == Event.FETCH_STORED) {
            sites.onStored(store.find(at.key()), null);
          }
          done.run();
        });
  }

  private void later(Duration delay, Runnable task) {
    Loop boot = loop;
    world.after(delay, () -> boot.post(task));
  }

  @Override
  public Runnable fetch(Request request, Consumer<byte[]> done) {
    Multihash key = request.placement().key();
    mostOpen = Math.max(mostOpen, ++open);
    List<PeerId> holders =
        world.caches.values().stream()
            .filter(cache -> cache.store.find(key) != null)
            .map(SiteCache::self)
            .toList();
    byte[] block = world.publisher.blocks.get(key);
    boolean fromOrigin =
        world.publisher.online
            && block != null
            && request.first().stream().noneMatch(holders::contains);
    if (!fromOrigin && holders.isEmpty()) {
      later(NOT_FOUND, () -> end(done, null));
      return () -> {};
    }
    fetched.add(key);
    world.publisher.bytesSent += fromOrigin ? block.length : 0;
    later(LATENCY, () -> put(request.placement(), () -> end(done, block)));
    return () -> {};
  }

  private void end(Consumer<byte[]> done, byte[] block) {
    open--;
    done.accept(block);
  }

  @Override
  public String whyMissing(Multihash root) {
    return null;
  }

  @Override
  public void forgetFailures(Predicate<Multihash> blocks) {}

  @Override
  public void expect(PeerId peer, Cid cid, Consumer<byte[]> done) {
    summariesAwaitedFrom.add(peer);
    expected.put(List.of(peer, cid), done);
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    sent.computeIfAbsent(peer, none -> new ArrayList<>()).add(message);
    SiteCache to = world.caches.get(peer);
    if (to == null) {
      return failedFuture(new IOException("not connected"));
    }
    to.later(LATENCY, () -> to.receive(self(), Message.decode(message.encode())));
    return completedFuture(null);
  }

  void receive(PeerId from, Message message) {
    message.wants().stream()
        .filter(Gossip::isGossip)
        .filter(hears)
        .forEach(want -> sites.onGossip(from, want));
    for (Block block : message.blocks()) {
      Optional.ofNullable(expected.remove(List.of(from, block.identify())))
          .ifPresent(done -> done.accept(block.data()));
    }
  }

  @Override
  public List<String> listenAddressesOf(PeerId peer) {
    return List.of("/ip4/192.0.2.1/tcp/4001");
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    dialled.add(provider.peer());
    return world.caches.containsKey(provider.peer())
        ? completedFuture(null)
        : failedFuture(new IOException("connection refused"));
  }

  @Override
  public List<PeerId> connectedPeers() {
    return connected;
  }

  @Override
  public void keepConnected(PeerId peer, boolean keep) {
    boolean unused = keep ? kept.add(peer) : kept.remove(peer);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    return serversOf(dht).walk(key);
  }

  @Override
  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    keys.forEach(
        key -> world.providers.computeIfAbsent(key, none -> new LinkedHashSet<>()).add(self()));
    return serversOf(dht).provideAt(server, keys);
  }

  @Override
  public CompletableFuture<List<String>> findSelf(Dht dht, Multihash key) {
    world.selfLookups += dht == Dht.PUBLIC ? 1 : 0;
    return completedFuture(serversOf(dht).finds(key) ? addresses : null);
  }

  @Override
  public Reach reach() {
    return reach;
  }

  private FakeDht serversOf(Dht dht) {
    return dht == Dht.PUBLIC ? world.wide : world.lan;
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    return completedFuture(
        world.providers.getOrDefault(key, Set.of()).stream()
            .map(peer -> new Provider(peer, listenAddressesOf(peer)))
            .toList());
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    world.nameLookups++;
    if (world.lookupsHang) {
      return new CompletableFuture<>();
    }
    if (world.lookupsFail && ownCopy != null) {
      return completedFuture(List.of(ownCopy));
    }
    return world.lookupsFail
        ? failedFuture(new IOException("no server answered"))
        : completedFuture(
            Stream.concat(world.ipnsRecords.stream(), world.ipnsRecordsOnLan.stream()).toList());
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return world.lookupsFail || !serversOf(dht).isUp()
        ? failedFuture(new IOException("no server answered"))
        : completedFuture(
            List.copyOf(dht == Dht.PUBLIC ? world.ipnsRecords : world.ipnsRecordsOnLan));
  }

  @Override
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    world.puts++;
    if (world.lookupsFail) {
      ownCopy = value;
      return failedFuture(new IOException("no server answered"));
    }
    if (!world.putsAreLost) {
      world.ipnsRecords.add(value);
    }
    if (world.lan.isUp()) {
      world.ipnsRecordsOnLan.add(value);
    }
    return completedFuture(null);
  }
}
