package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.Findable;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.Pins.Pin;
import io.startrail.cache.site.Pins.Role;
import io.startrail.cache.space.Held;
import io.startrail.cache.text.Messages;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One followed site: the version that it serves, and the one that is being filled to replace it.
 */
final class Site {
  private static final long BETWEEN_SUMMARIES = Duration.ofSeconds(3).toNanos();

  /** Keeps the summing up of a large site to about a hundredth of the loop's time. */
  private static final long REST_PER_BLOCK = Duration.ofMillis(1).toNanos() / 25;

  private final Services services;
  private final ContentPath name;
  private final NameFollower follower;
  private final Denials denials;
  private final Pins pins;
  private final Group group;
  private final Publishers publishers = new Publishers();
  private final Holding holding;
  private SiteEntry entry;
  private @Nullable Version current;
  private @Nullable Version next;
  private @Nullable Findability findability;
  private boolean nameDenied;
  private boolean restored;
  private long servedBytes;
  private long summarized = -1;
  private long nextSummary;
  private volatile Followed followed;

  Site(Services services, SiteEntry entry, SavedSite saved, Consumer<Multihash> onRelease) {
    this.services = services;
    this.entry = entry;
    name = entry.root();
    follower = new NameFollower(services, saved);
    denials = new Denials(services.denylist(), name);
    pins = new Pins(services.space(), onRelease);
    group = new Group(services, name, summarize());
    holding = new Holding(services, pins, group, publishers::peers, this::denies);
    current = saved.current() == null ? null : new Version(holding, saved.current());
    use(entry);
    followed = describe();
  }

  ContentPath name() {
    return name;
  }

  Pins pins() {
    return pins;
  }

  Group group() {
    return group;
  }

  /** From any thread. */
  Followed followed() {
    return followed;
  }

  void use(SiteEntry changed) {
    entry = changed;
    follower.refreshEvery(changed.refresh());
    publishers.use(changed.origins());
  }

  /** Whether the blocks that a restart left on disk are pinned again. */
  boolean isRestored() {
    return restored;
  }

  @Nullable Membership find(Multihash key) {
    Version version = versionWith(key);
    if (version == null) {
      return null;
    }
    Target target = version.target();
    return new Membership(target.root(), holding.sourcesOf(key, target.root().multihash(), false));
  }

  boolean hasSiblings() {
    return group.hasSiblings();
  }

  boolean contains(Multihash key) {
    return versionWith(key) != null;
  }

  void onStored(Held held, @Nullable PeerId source) {
    if (pins.get(held.key()) == null) {
      pins.put(held, new Pin(Role.SPARE, held.size(), false, null));
    }
    if (source != null && !group.knows(source)) {
      publishers.onDelivery(source);
    }
  }

  void onServed(Multihash key, int bytes) {
    servedBytes += bytes;
    pins.onServed(key);
  }

  /** After a change of the denylists, or the loss of a block. */
  void recheck() {
    pins.releaseUnless(
        key -> {
          Held held = services.space().get(key);
          return held != null && held.pinnedForSite();
        });
    versions().forEach(Version::walkAgain);
  }

  Room.Claim claim() {
    long size = versions().mapToLong(Version::diskSize).max().orElse(0);
    long overlap = next == null ? 0 : Math.max(0, next.diskSize() + pins.oldBytes() - size);
    return new Room.Claim(
        size, overlap, Objects.requireNonNullElse(entry.storageMax(), Long.MAX_VALUE));
  }

  void allow(long bytes) {
    if (pins.allow(bytes)) {
      versions().forEach(Version::walkAgain);
    }
  }

  /** The peers to stay connected to. */
  List<Provider> peers() {
    List<Provider> peers = new ArrayList<>(publishers.toKeep(follower.way()));
    group.assignment().siblings().forEach(sibling -> peers.add(sibling.provider()));
    return peers;
  }

  void tick(boolean caching) {
    if (nameDenied != denials.coverName(follower.way())) {
      nameDenied = !nameDenied;
      stop();
      recheck();
    }
    if (caching && !nameDenied) {
      follower.tick();
    }
    changeVersion();
    Version active = active();
    restored |=
        active == null
            || (active.hasPinnedWhatIsOnDisk() && active.target().equals(follower.target()));
    if (caching && restored && !nameDenied) {
      publishSummary();
      versions().forEach(Version::announceRoot);
      group.tick();
      checkFindability();
    } else {
      findability = null;
    }
    followed = describe();
  }

  void advance(int window) {
    Version active = active();
    if (active != null) {
      active.advance(window);
    }
  }

  void stop() {
    versions().forEach(Version::stop);
  }

  SavedSite saved() {
    // A new target is saved at once, even before its walk begins.
    Target served = targetOf(current);
    Target newest = Objects.equals(follower.target(), served) ? null : follower.target();
    return new SavedSite(name, served, newest, follower.resolved(), follower.records().all());
  }

  SiteReport report(Connections connections, List<String> commonProblems) {
    Version active = active();
    List<String> problems = new ArrayList<>(commonProblems);
    if (nameDenied) {
      problems.add("its name is on a denylist");
    } else {
      Stream.ofNullable(follower.problem()).forEach(problems::add);
      List<String> ofVersion = active == null ? List.of() : active.problems();
      problems.addAll(ofVersion);
      // A publisher that is away is what a cache is for, until something is needed of it.
      if (!ofVersion.isEmpty()) {
        problems.addAll(publishers.dialFailures(connections));
      }
    }
    return new SiteReport(
        name.toString(),
        active == null ? SiteReport.State.RESOLVING : active.state(),
        current == null ? null : current.target().root(),
        next == null ? null : next.target().root(),
        active == null ? 0 : active.size(),
        pins.heldBytes(),
        follower.resolved(),
        servedBytes,
        group.assignment().siblings().size(),
        findability == null
            ? Findable.UNKNOWN
            : findability.verdict(follower.records().areMissing()),
        findability == null ? null : findability.checked(),
        problems.stream().map(Messages::escape).toList());
  }

  private void changeVersion() {
    if (next != null && next.isReady()) {
      current = next;
      next = null;
      String version = name.name() instanceof Name.Fixed ? "" : " at " + current.target();
      services.log().info(Messages.escape("the site " + name + " is ready" + version));
    }
    Target wanted = follower.target();
    Version active = active();
    boolean restoring = next == null && current != null && !current.hasPinnedWhatIsOnDisk();
    if (wanted == null || restoring || wanted.equals(targetOf(active))) {
      return;
    }
    stop();
    Version served = current;
    pins.age(key -> served != null && served.contains(key));
    next = new Version(holding, wanted);
    group.expectProgress();
  }

  private void checkFindability() {
    Version served = current == null ? next : current;
    Multihash root = served == null ? null : served.heldRoot();
    if (root == null) {
      findability = null;
      return;
    }
    if (findability == null || !findability.root().equals(root)) {
      findability = new Findability(services, root);
    }
    findability.tick();
  }

  private void publishSummary() {
    long state = 2 * pins.listingChanges() + (isFull() ? 1 : 0);
    if (state != summarized && services.now() >= nextSummary) {
      summarized = state;
      nextSummary = services.now() + BETWEEN_SUMMARIES + pins.count() * REST_PER_BLOCK;
      group.publish(summarize());
    }
  }

  private Summary summarize() {
    // Each cache errs on different blocks, and the same content gives the same bytes.
    return pins.summarize(isFull(), services.host().self().multihash().fingerprint(2));
  }

  private boolean isFull() {
    Version active = active();
    return active != null && active.isFull();
  }

  private Followed describe() {
    Target target = targetOf(current == null ? next : current);
    return target == null || nameDenied
        ? new Followed(null, "", Duration.ZERO)
        : new Followed(target.root(), target.path(), follower.interval());
  }

  private boolean denies(Target target, Step step) {
    return nameDenied || denials.cover(target, step);
  }

  private @Nullable Version versionWith(Multihash key) {
    if (current != null && current.contains(key)) {
      return current;
    }
    return next != null && next.contains(key) ? next : null;
  }

  /** Only the newest version walks. */
  private @Nullable Version active() {
    return next == null ? current : next;
  }

  private Stream<Version> versions() {
    return Stream.concat(Stream.ofNullable(current), Stream.ofNullable(next));
  }

  private static @Nullable Target targetOf(@Nullable Version version) {
    return version == null ? null : version.target();
  }
}
