package io.startrail.cache.site.sign;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.SiteSource;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.follow.OwnNames;
import io.startrail.cache.site.follow.RecordLookup;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.SiteNames;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sites whose keys the cache has. Each change of one is synced to disk, and only then followed
 * and published. On the loop's thread, where all its futures complete too.
 */
public final class SignedSites implements SiteNames, SiteSource, OwnNames {
  private static final int MOST_SITES = 256;
  private static final long RETRY = Duration.ofSeconds(30).toNanos();

  /** An own site's parts. */
  private final class Entry {
    final SiteLabel label;
    final Name.Key name;
    final SignedName signed;
    final NameRouting routing;
    @Nullable String upkeepFailure;
    long nextUpkeep;

    Entry(SignedName signed) {
      this.signed = signed;
      label = signed.label();
      name = signed.saved().name();
      routing = new NameRouting(loop, host, puts, lookup, name, signed::consider);
      if (signed.isKeyFresh()) {
        routing.assumeUnknown();
      }
    }

    @Nullable IpnsRecord record() {
      return signed.saved().record();
    }
  }

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final CacheLog log;
  private final KeyFolder folder;
  private final InstantSource clock;
  private final Sites sites;
  private final LookupQueue puts;
  private final RecordLookup lookup;
  private final Keyring keyring;
  private final ChangeQueue changes;

  private final Map<SiteLabel, Entry> byLabel = new LinkedHashMap<>();
  private final Map<Name.Key, Entry> byName = new HashMap<>();

  /** Those on their way into the list, which count towards its limit. */
  private final Set<SiteLabel> opening = new HashSet<>();

  /** Sites that have a record and no usable key. They are still followed, so as to stay up. */
  private final Map<SiteLabel, Keyless> keyless = new LinkedHashMap<>();

  /** Why each of these sites has no known name, so that it cannot be followed. */
  private final Map<SiteLabel, String> unreadable = new LinkedHashMap<>();

  private record Keyless(SavedName saved, String cause) {}

  private boolean loading;
  private boolean loaded;
  private @Nullable String whyUnavailable = "the cache is starting";

  public SignedSites(
      Loop loop,
      Host host,
      LiveSettings settings,
      CacheLog log,
      DelegatedRouters routers,
      KeyFolder folder,
      InstantSource clock,
      Sites sites) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.log = log;
    this.folder = folder;
    keyring = new Keyring(folder);
    changes = new ChangeQueue(loop);
    this.clock = clock;
    this.sites = sites;
    // Queues of their own, so that a deploy does not wait for the lookups of followed sites.
    puts = new LookupQueue(loop);
    lookup = new RecordLookup(host, routers, new LookupQueue(loop));
  }

  @Override
  public boolean isLoaded() {
    return loaded;
  }

  @Override
  public List<SiteEntry> entries() {
    return Stream.concat(
            byLabel.values().stream().map(site -> site.name),
            keyless.values().stream().map(site -> site.saved().name()))
        .map(name -> new SiteEntry(ContentPath.of(name), null, null, List.of(), List.of()))
        .toList();
  }

  @Override
  public Stream<SiteListing> listings() {
    return Stream.concat(
        byLabel.values().stream().map(site -> SiteListing.own(site.name, site.label.text(), null)),
        keyless.entrySet().stream()
            .map(
                site ->
                    SiteListing.own(site.getValue().saved().name(), site.getKey().text(), null)));
  }

  @Override
  public List<String> problems() {
    Stream<String> ofSites =
        unreadable.entrySet().stream()
            .map(
                site ->
                    "the site %s is not served by its name, as %s"
                        .formatted(site.getKey(), site.getValue()));
    return Stream.concat(Stream.ofNullable(loaded ? whyUnavailable : null), ofSites)
        .map(Messages::escape)
        .toList();
  }

  @Override
  public Map<SiteLabel, OwnSite> all() {
    Map<SiteLabel, OwnSite> all = new LinkedHashMap<>();
    byLabel.forEach((label, site) -> all.put(label, new OwnSite(site.name, rootOf(site.record()))));
    return all;
  }

  @Override
  public void add(SiteLabel label, byte @Nullable [] key, Loop.Callback<Name.Key> done) {
    change(
        label,
        () ->
            open(label, key == null ? null : Keyring.decode(key))
                .thenCompose(site -> isListed(site) ? completedFuture(site) : list(site))
                .thenApply(site -> site.name),
        done);
  }

  @Override
  public void point(SiteLabel label, Cid root, Loop.Callback<Name.Key> done) {
    change(label, () -> open(label, null).thenCompose(site -> deploy(site, root)), done);
  }

  @Override
  public void remove(SiteLabel label, Loop.Callback<Void> done) {
    change(label, () -> unlist(label), done);
  }

  @Override
  public boolean signs(Name.Key name) {
    return byName.containsKey(name);
  }

  @Override
  public @Nullable IpnsRecord recordOf(Name.Key name) {
    Entry site = byName.get(name);
    return site == null ? null : site.record();
  }

  @Override
  public void consider(Name.Key name, IpnsRecord record) {
    Entry site = byName.get(name);
    if (site != null) {
      site.signed.consider(record);
      loop.tickBy(loop.now());
    }
  }

  @Override
  public void lookUpNow(Name.Key name) {
    Entry site = byName.get(name);
    if (site != null) {
      site.routing.lookUpNow();
    }
  }

  @Override
  public List<String> problemsOf(Name.Key name) {
    Entry site = byName.get(name);
    if (site != null) {
      return Stream.of(site.signed.problem(), site.upkeepFailure)
          .flatMap(Stream::ofNullable)
          .toList();
    }
    return keyless.values().stream()
        .filter(lacking -> lacking.saved().name().equals(name))
        .map(lacking -> "its name cannot be moved or renewed, as " + lacking.cause())
        .toList();
  }

  public void tick() {
    if (!loading) {
      loading = true;
      load();
    } else if (loaded) {
      loop.forEach(List.copyOf(byLabel.values()), this::tick);
    }
  }

  private void tick(Entry site) {
    if (!changes.busySites().contains(site.label) && loop.now() >= site.nextUpkeep) {
      keepUp(site);
    }
    IpnsRecord record = site.record();
    // The sites give out no record of a name that is denied.
    if (record != null
        && !site.routing.isPublishing(record)
        && sites.ipnsRecord(site.name) != null) {
      site.routing.publish(record);
    }
    if (settings.mode() == Mode.CACHE) {
      site.routing.tick();
    }
  }

  private void keepUp(Entry site) {
    IpnsRecord before = site.record();
    boolean hasLooked = before != null && site.routing.hasLookedSince(before);
    try {
      SavedName due = site.signed.upkeep(hasLooked, clock.instant());
      if (due == null) {
        site.upkeepFailure = null;
      } else {
        changes.add(
            site.label,
            () -> save(site, due),
            (unused, failure) -> onUpkeep(site, before, failure));
      }
    } catch (Refused e) {
      onUpkeep(site, before, e);
    }
  }

  private void onUpkeep(Entry site, @Nullable IpnsRecord before, @Nullable Throwable failure) {
    IpnsRecord after = site.record();
    if (failure != null) {
      site.upkeepFailure = "its name is not kept up: " + Failures.describe(failure);
      site.nextUpkeep = loop.now() + RETRY;
    } else if (after != null && (before == null || !after.value().equals(before.value()))) {
      log.info(
          Messages.escape(
              "another holder of its key has pointed the site %s to %s"
                  .formatted(site.label, after.value())));
    }
  }

  private CompletableFuture<Name.Key> deploy(Entry site, Cid root) {
    CompletableFuture<Boolean> looked =
        settings.mode() == Mode.CACHE ? site.routing.catchUp() : completedFuture(false);
    return looked
        .thenCompose(
            unused -> {
              site.signed.consider(sites.keptRecord(site.name));
              return save(site, site.signed.deploy(root, clock.instant()));
            })
        .thenApply(unused -> site.name);
  }

  private CompletableFuture<Entry> list(Entry site) {
    return save(site, site.signed.saved());
  }

  private CompletableFuture<Entry> save(Entry site, SavedName changed) {
    return folder
        .writeRecord(site.label, changed)
        .thenApply(
            unused -> {
              site.signed.use(changed);
              if (!isListed(site)) {
                site.signed.consider(sites.keptRecord(site.name));
                enter(site);
                sites.relist();
              }
              IpnsRecord record = changed.record();
              if (record != null) {
                sites.adopt(site.name, record);
              }
              return site;
            });
  }

  private CompletableFuture<Void> unlist(SiteLabel label) {
    Entry site = byLabel.get(label);
    Keyless lacking = keyless.get(label);
    SavedName saved = site != null ? site.signed.saved() : lacking != null ? lacking.saved() : null;
    if (saved == null) {
      throw new Refused(Refused.Reason.NOT_FOUND, "there is no site " + label);
    }
    return folder
        .writeRecord(label, saved.removed())
        .thenAccept(
            unused -> {
              byLabel.remove(label);
              byName.remove(saved.name());
              keyless.remove(label);
              sites.relist();
            });
  }

  /** The site as it is, or as it would be if it were listed. */
  private CompletableFuture<Entry> open(SiteLabel label, @Nullable SigningKey given) {
    Entry listed = byLabel.get(label);
    if (listed != null) {
      Keyring.checkSame(label, listed.name, given);
      return completedFuture(listed);
    }
    opening.retainAll(changes.busySites());
    opening.removeAll(byLabel.keySet());
    opening.remove(label);
    if (byLabel.size() + opening.size() >= MOST_SITES) {
      throw new Refused(
          Refused.Reason.NO_ROOM, "the cache signs for " + MOST_SITES + " sites already");
    }
    opening.add(label);
    return keyring.open(label, given).thenApply(Entry::new);
  }

  private void load() {
    Keyring.Restorer restorer =
        new Keyring.Restorer() {
          @Override
          public void onSite(SignedName site) {
            enter(new Entry(site));
          }

          @Override
          public void onUnusable(SiteLabel label, @Nullable SavedName state, String cause) {
            log.info(Messages.escape("the site " + label + " is not signed for: " + cause));
            if (state != null) {
              keyless.put(label, new Keyless(state, cause));
            } else {
              unreadable.put(label, cause);
            }
          }
        };
    Futures.when(
        keyring.load(restorer),
        unused -> endLoading(null),
        failure -> {
          log.info(Messages.escape(Failures.describe(failure)));
          endLoading(Failures.describe(failure));
        });
  }

  private void endLoading(@Nullable String failure) {
    whyUnavailable = failure;
    loaded = true;
    loop.tickBy(loop.now());
  }

  private void enter(Entry site) {
    byLabel.put(site.label, site);
    byName.put(site.name, site);
    keyless.remove(site.label);
    unreadable.remove(site.label);
  }

  private boolean isListed(Entry site) {
    return byLabel.containsKey(site.label);
  }

  private <T extends @Nullable Object> void change(
      SiteLabel label, Supplier<CompletableFuture<T>> change, Loop.Callback<T> done) {
    if (whyUnavailable == null) {
      changes.add(label, change, done);
    } else {
      Refused refused = new Refused(Refused.Reason.UNAVAILABLE, whyUnavailable);
      loop.post(() -> done.done(null, refused));
    }
  }

  private static @Nullable Cid rootOf(@Nullable IpnsRecord record) {
    return record != null && record.value().name() instanceof Name.Fixed fixed ? fixed.cid() : null;
  }
}
