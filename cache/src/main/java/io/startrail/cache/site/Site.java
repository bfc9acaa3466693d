package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.Findability;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.SiteAllowances;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.Findable;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.follow.NameFollower;
import io.startrail.cache.site.follow.OwnNames;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.hold.SiteHolder;
import io.startrail.cache.site.share.Assignment;
import io.startrail.cache.site.share.SiblingGroup;
import io.startrail.cache.site.share.Summary;
import io.startrail.cache.text.Messages;
import io.startrail.cache.usage.Usage;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One followed site. It passes events among the site's three parts: the follower of its name, the
 * holder of its blocks and the group of its siblings.
 */
final class Site implements SiteHolder.Listener, SiblingGroup.Listener {
  private final SiteFactory factory;
  private final CacheLog log;
  private final VersionLog history;
  private final ContentPath name;

  /** The name as text, which takes long to make of a key. */
  private final String nameText;

  private final Publishers publishers = new Publishers();
  private final NameFollower follower;
  private final SiteHolder holder;
  private final SiblingGroup group;

  /** The newest version that has been ready. */
  private @Nullable Target current;

  /** The version that is being fetched to replace it. */
  private @Nullable Target next;

  private @Nullable Findability findability;
  private long storageMax;
  private boolean nameDenied;
  private boolean online;

  private volatile @Nullable Assignment assignment;
  private volatile Followed followed;
  private volatile Map<Name.Key, IpnsRecord> servedRecords = Map.of();

  Site(
      SiteFactory factory,
      CacheLog log,
      VersionLog history,
      OwnNames own,
      SiteEntry entry,
      SavedSite saved) {
    this.factory = factory;
    this.log = log;
    this.history = history;
    name = entry.root();
    nameText = name.toString();
    current = saved.current();
    Optional.ofNullable(current).ifPresent(version -> history.onRestored(name, version));
    holder = factory.newHolder(saved, publishers::origins, this);
    follower = factory.newFollower(saved, own, holder::onTarget);
    group = factory.newGroup(name, this);
    Optional.ofNullable(follower.resolution().target()).ifPresent(holder::onTarget);
    use(entry);
    followed = describe();
  }

  @Override
  public void onVersionBegun(Target version) {
    next = version;
    group.expectProgress();
  }

  @Override
  public void onVersionReady(Target version) {
    current = version;
    next = null;
    history.onReady(name, version, holder.status().size());
    String at = name.name() instanceof Name.Fixed ? "" : " at " + version;
    log.info(Messages.escape("the site " + name + " is ready" + at));
  }

  @Override
  public void onSummary(Summary summary) {
    group.publish(summary);
  }

  @Override
  public void onAssignment(Assignment changed) {
    assignment = changed;
    holder.onAssignment(changed);
  }

  @Override
  public void onSettled() {
    holder.onSiblingsSettled();
  }

  ContentPath name() {
    return name;
  }

  SiteHolder holder() {
    return holder;
  }

  SiblingGroup group() {
    return group;
  }

  /** From any thread. */
  Followed followed() {
    return followed;
  }

  boolean isOnline() {
    return online;
  }

  Stream<Name.Key> keys() {
    return follower.keys();
  }

  Map<Name.Key, IpnsRecord> ipnsRecords() {
    return nameDenied ? Map.of() : follower.resolution().records();
  }

  /** As {@link #ipnsRecords} was at the last tick. From any thread. */
  Map<Name.Key, IpnsRecord> servedRecords() {
    return servedRecords;
  }

  void adopt(Name.Key key, IpnsRecord record) {
    follower.adopt(key, record);
  }

  /** The connected siblings that hold a block. From any thread. */
  List<Provider> siblingsWith(Multihash key) {
    Assignment known = assignment;
    return known == null ? List.of() : known.holders(key);
  }

  /** Takes the site's settings, which a reload may change. */
  void use(SiteEntry entry) {
    storageMax = Objects.requireNonNullElse(entry.storageMax(), Long.MAX_VALUE);
    follower.refreshEvery(entry.refresh());
    publishers.useOrigins(entry.origins(), entry.gateways());
  }

  SiteAllowances.Need need() {
    return holder.need(storageMax);
  }

  void onStored(HeldBlock block, @Nullable PeerId sender) {
    holder.onStored(block);
    if (sender != null && !group.isSibling(sender)) {
      publishers.onDelivery(sender);
    }
  }

  /** Null until its name has resolved. */
  @Nullable ServedSite asServed() {
    Target served = served();
    return served == null ? null : new ServedSite(nameText, served);
  }

  /** Whether this key or domain, in any spelling, is the site's whole name. */
  boolean isCalled(String text) {
    try {
      return nameText.equals("/ipns/" + text) || name.equals(ContentPath.of(Name.parseIpns(text)));
    } catch (MalformedException e) {
      return false;
    }
  }

  boolean hasRoot(Cid root) {
    Target served = served();
    return served != null && served.root().multihash().equals(root.multihash());
  }

  /** What has failed may work now, as the publisher or a sibling is back. */
  void endBackOff() {
    follower.endBackOff();
    holder.endBackOff();
  }

  /** The operator has just published, or expects the publisher to be back. */
  void refresh() {
    follower.lookUpNow();
    holder.endBackOff();
  }

  /** The peers to stay connected to. */
  List<Provider> peers() {
    List<Provider> peers = new ArrayList<>(publishers.toKeep(follower.names()));
    siblings().forEach(sibling -> peers.add(sibling.provider()));
    return peers;
  }

  /** While the node is not caching, the site keeps its pins but stays off the network. */
  void tick(boolean caching) {
    nameDenied = holder.checkNames(follower.names());
    online = caching && !nameDenied;
    if (online) {
      follower.tick();
    }
    holder.tick();
    if (online && holder.isRestored()) {
      holder.advertise();
      group.tick();
      checkFindability();
    } else {
      findability = null;
    }
    followed = describe();
    servedRecords = ipnsRecords();
  }

  SavedSite saved() {
    return SavedSite.of(name, current, follower.resolution());
  }

  SiteReport report(
      List<SiteListing> listings,
      KeptConnections connections,
      Usage usage,
      List<String> commonProblems) {
    SiteHolder.Status status = holder.status();
    List<String> problems = new ArrayList<>(commonProblems);
    if (nameDenied) {
      problems.add("its name is on a denylist");
    } else {
      problems.addAll(follower.problems());
      problems.addAll(status.problems());
      // An absent publisher is normal, and matters only while the site lacks something.
      if (!status.problems().isEmpty()) {
        problems.addAll(publishers.dialFailures(connections));
      }
    }
    return new SiteReport(
        nameText,
        listings,
        status.state(),
        current == null ? null : current.root(),
        next == null ? null : next.root(),
        status.size(),
        status.heldBytes(),
        status.leftOut(),
        follower.resolution().time(),
        online ? follower.lookup() : null,
        online ? follower.lookupFailure() : null,
        usage.bytesSinceStart(nameText),
        siblings().size(),
        findability == null ? Findable.UNKNOWN : findability.verdict(follower.isRecordMissing()),
        findability == null ? null : findability.checked(),
        problems.stream().map(Messages::escape).toList());
  }

  private List<Assignment.Sibling> siblings() {
    Assignment known = assignment;
    return known == null ? List.of() : known.siblings();
  }

  /** A site's first version is served while it fills. */
  private @Nullable Target served() {
    return current == null ? next : current;
  }

  private void checkFindability() {
    Target served = served();
    if (served == null || !holder.holdsRootOf(served)) {
      findability = null;
      return;
    }
    Multihash root = served.root().multihash();
    if (findability == null || !findability.root().equals(root)) {
      findability = factory.newFindability(root);
    }
    findability.tick();
  }

  private Followed describe() {
    Target served = served();
    return served == null || nameDenied
        ? new Followed(null, "", Duration.ZERO, nameDenied)
        : new Followed(served.root(), served.path(), follower.interval());
  }
}
