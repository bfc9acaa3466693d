package io.startrail.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SiteList;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Purged;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The production cache on real files, behind a scripted host. */
public final class CacheNode extends Network.Member implements Host {
  public final Path repo;
  public final List<Network.Member> dialled = new ArrayList<>();
  public final List<Message> leftForHost = new ArrayList<>();
  public final List<Multihash> provided = new ArrayList<>();
  public final List<String> log = new ArrayList<>();
  public final Set<PeerId> configured = new HashSet<>();
  public final Set<Multihash> hostHolds = new HashSet<>();
  public final Map<Cid, byte[]> hostBlocks = new HashMap<>();
  public final Set<Multihash> hostWants = new HashSet<>();
  public final List<CompletableFuture<Void>> stalledSends = new ArrayList<>();
  public Function<PeerId, CompletableFuture<Boolean>> authoriser = peer -> completedFuture(true);
  public Function<Multihash, CompletableFuture<Void>> provides = key -> completedFuture(null);
  public InetAddress peerAddress = InetAddress.getLoopbackAddress();
  public boolean speaksBitswap = true;
  public boolean lendsBuffers;
  public int sentFromBuffers;
  public boolean hostFails;
  public boolean listingPeersThrows;
  public boolean walksEnd = true;
  public Duration walkTime = Duration.ZERO;
  public int walks;
  public Stats stats;
  public Tap gate;
  Assembly parts;
  private Settings settings = Settings.DEFAULTS.with(Options.MIN_FREE_DISK, "0");
  private Loop loop;
  private CacheDirectory directory;

  public CacheNode(Network network, Path parent, String name) {
    super(network, name);
    repo = parent.resolve(name);
    network.caches.add(this);
    restart();
  }

  public void restart() {
    restartWithoutWorking();
    work();
  }

  /** The blocks on disk are not listed until the next turn. */
  void restartWithoutWorking() {
    try {
      close();
      directory = CacheDirectory.open(repo, Footprint.EXACT);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    stats = new Stats(seconds -> {});
    loop = new Loop(() -> network.now, new SurvivedErrors(stats, log::add));
    LiveSettings live = new LiveSettings(settings, speaksBitswap());
    LiveDenylist denied = new LiveDenylist(Denylist.NONE);
    CacheLog cacheLog = new CacheLog(live, log::add);
    Disk disk = new Disk(loop, Runnable::run, Runnable::run);
    parts =
        new Assembly(
            loop, this, network.web, live, denied, stats, cacheLog, directory, disk, id.hashCode());
    gate = parts.gate;
  }

  public Publishing publishing() {
    return parts.uploads;
  }

  public void close() throws IOException {
    if (directory != null) {
      directory.close();
    }
  }

  public CacheNode set(Option<?> option, String value) {
    settings = settings.with(option, value);
    parts.reconfigure(settings);
    return this;
  }

  public CacheNode follow(Content... roots) {
    return follow(Stream.of(roots).map(root -> root.cid.toString()).toArray(String[]::new));
  }

  public CacheNode follow(String[] roots) {
    return set(
        Options.SITES,
        Stream.of(roots).map(root -> '"' + root + '"').collect(joining(",", "[", "]")));
  }

  /** As {@code startrail sites add} does. */
  public CompletableFuture<Void> addSite(String root, String... origins) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    parts.addedSites.add(SiteList.entryOf(root, null, null, List.of(origins)), done);
    work();
    return done;
  }

  public Cid servedRootOf(Name.Key name) {
    return parts.sites.followed(name.id().toString()).root();
  }

  public CompletableFuture<Purged> purge(Content block, boolean recursive, boolean force) {
    CompletableFuture<Purged> result = new CompletableFuture<>();
    parts.purge(block.key(), recursive, force, result);
    return result;
  }

  public void deny(Content block) throws IOException {
    deny("/ipfs/" + block.cid);
  }

  public void deny(String rule) throws IOException {
    Path lists = Files.createDirectories(repo.resolve("denylists"));
    Files.writeString(lists.resolve("test.deny"), rule + "\n");
    parts.deny(new DenylistFiles(repo).load().denylist());
  }

  public void work() {
    // An idle turn's tick or flush may queue work, so it takes two to be done.
    for (int turns = 0, idle = 0; idle < 2; turns++) {
      idle = loop.turn(parts::tick, parts::flush) ? 0 : idle + 1;
      assertThat(turns).as("turns without the clock moving").isLessThan(100_000);
    }
  }

  /** The host broadcasts a want of its own. */
  public void hostAsksFor(Content block) {
    hostWants.add(block.key());
    links.forEach(peer -> send(peer, Message.ofWants(List.of(Want.have(block.cid, 1)))));
  }

  public void hangUp(Network.Member... peers) {
    for (Network.Member peer : peers) {
      links.remove(peer);
      peer.links.remove(this);
      gate.onDisconnect(peer.id);
    }
  }

  public List<Decision> decisions() {
    return snapshot().decisions();
  }

  public List<CachedFile> files() {
    return snapshot().files();
  }

  /** What `why` says of the file or directory with this root. */
  public CachedFile describe(Content root) {
    return findings(root).file();
  }

  public boolean caches(Content block) {
    return findings(block).held();
  }

  private Snapshot snapshot() {
    return answerTo(done -> parts.reports.snapshot(10, done));
  }

  private Findings findings(Content block) {
    return lookUp(ContentPath.of(block.cid)).block().findings();
  }

  public LookupReport lookUp(ContentPath path) {
    CompletableFuture<LookupReport> report = new CompletableFuture<>();
    parts.lookups.lookUp(path, report);
    work();
    return report.getNow(null);
  }

  private <T> T answerTo(Consumer<Consumer<T>> question) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    question.accept(answer::complete);
    work();
    return answer.getNow(null);
  }

  public Path fileOf(Content block) {
    String name = HexFormat.of().formatHex(block.key().toBytes());
    return directory.path().resolve("blocks/" + name.substring(name.length() - 2) + "/" + name);
  }

  public long bytesOnDisk() throws IOException {
    try (Stream<Path> files = Files.walk(directory.path())) {
      return files
          .filter(
              file ->
                  file.startsWith(directory.path().resolve("blocks")) && Files.isRegularFile(file))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  public void checkInvariants() throws IOException {
    assertThat(stats.get(Event.ERROR)).as("errors: %s", log).isZero();
    assertThat(bytesOnDisk()).isLessThanOrEqualTo(stats.get(Gauge.CACHE_BYTES));
    assertThat(stats.get(Gauge.CACHE_BYTES)).isLessThanOrEqualTo(settings.get(Options.STORAGE_MAX));
    assertThat(stats.get(Gauge.PINNED_BYTES))
        .isLessThanOrEqualTo(stats.get(Gauge.PIN_WATERMARK_BYTES));
  }

  @Override
  public void receive(Network.Member from, Message message) {
    Message rest = gate.onBitswap(from.id, message);
    if (!rest.isEmpty()) {
      leftForHost.add(rest);
    }
    // A plain host with an empty store.
    List<Presence> replies =
        rest.wants().stream()
            .filter(want -> want.sendDontHave() && !want.cancel())
            .map(want -> new Presence(want.cid(), false))
            .toList();
    if (!replies.isEmpty()) {
      send(from, Message.ofPresences(replies));
    }
  }

  @Override
  public PeerId self() {
    return id;
  }

  @Override
  public boolean speaksBitswap() {
    return speaksBitswap;
  }

  @Override
  public List<PeerId> connectedPeers() {
    if (listingPeersThrows) {
      throw new IllegalStateException("a fault in the binding");
    }
    return links.stream().map(member -> member.id).toList();
  }

  @Override
  public boolean isConfigured(PeerId peer) {
    return configured.contains(peer);
  }

  @Override
  public InetAddress addressOf(PeerId peer) {
    return peerAddress;
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    Network.Member to = network.members.get(peer);
    if (to instanceof PlainPeer plain && !plain.reads) {
      stalledSends.add(new CompletableFuture<>());
      return stalledSends.get(stalledSends.size() - 1);
    }
    send(to, message);
    return completedFuture(null);
  }

  @Override
  public boolean lendsBuffers() {
    return lendsBuffers;
  }

  @Override
  public CompletableFuture<Void> sendBlocks(
      PeerId peer, int mostBytes, Consumer<ByteBuffer> encoder) {
    ByteBuffer buffer = ByteBuffer.allocateDirect(mostBytes);
    encoder.accept(buffer);
    byte[] wire = new byte[buffer.position()];
    buffer.flip().get(wire);
    sentFromBuffers++;
    return send(peer, Message.decode(wire));
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    Network.Member target = network.members.get(provider.peer());
    dialled.add(target);
    if (target.dropsDials) {
      return new CompletableFuture<>();
    }
    if (!target.listens) {
      return CompletableFuture.failedFuture(new IOException("refused"));
    }
    link(target);
    return completedFuture(null);
  }

  @Override
  public List<String> listenAddressesOf(PeerId peer) {
    Network.Member member = network.members.get(peer);
    return member.listens ? member.addresses : List.of();
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    walks++;
    List<Provider> found =
        network.providers.getOrDefault(key, List.of()).stream()
            .limit(limit)
            .map(member -> new Provider(member.id, member.addresses))
            .toList();
    CompletableFuture<List<Provider>> walk = new CompletableFuture<>();
    network.after(
        walkTime,
        () -> {
          found.forEach(onFound);
          if (walksEnd) {
            walk.complete(found);
          }
        });
    return walk;
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    provided.add(key);
    return provides.apply(key);
  }

  @Override
  public CompletableFuture<Boolean> holds(Multihash key) {
    return hostFails
        ? CompletableFuture.failedFuture(new IOException("no store"))
        : completedFuture(hostHolds.contains(key));
  }

  @Override
  public CompletableFuture<byte[]> readOwn(Cid cid) {
    return hostBlocks.containsKey(cid)
        ? completedFuture(hostBlocks.get(cid))
        : CompletableFuture.failedFuture(new IOException("not in the host's store"));
  }

  @Override
  public boolean wants(Cid cid) {
    return hostWants.contains(cid.multihash());
  }

  @Override
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    return authoriser.apply(peer);
  }
}
