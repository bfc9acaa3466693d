package io.startrail.cache.resolve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.port.Host;
import io.startrail.cache.resolve.NameAnswer.Status;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Followed;
import io.startrail.cache.site.FollowedNames;
import io.startrail.cache.site.follow.NameFollower;
import io.startrail.cache.site.follow.RecordLookup;
import io.startrail.cache.site.follow.Target;
import io.startrail.common.Futures;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves any IPNS name or domain, for an HTTP client or, with a null client, for the operator.
 * From any thread. A result never fails, and is complete on return unless it needs a lookup.
 *
 * <p>Answers are kept for each name of a chain apart, and the chain is walked for every question.
 * So a new deny rule, setting or version of a followed site counts at once.
 */
public final class NameResolver {
  static final int KEPT_BYTES = 4 << 20;

  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final FollowedNames sites;
  private final InstantSource clock;
  private final SharedLookups lookups;

  /** The DNS must not be the sites', as a stranger's slow domain would hold them up. */
  public NameResolver(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      FollowedNames sites,
      Dns dns,
      DelegatedRouters routers,
      InstantSource clock) {
    this.settings = settings;
    this.denylist = denylist;
    this.sites = sites;
    this.clock = clock;
    // A queue of its own, so that a site's lookup never waits behind a stranger's.
    RecordLookup records = new RecordLookup(host, routers, new LookupQueue(loop));
    KeptAnswers kept = new KeptAnswers(loop.ticker(), clock, settings.tableSize(KEPT_BYTES));
    lookups = new SharedLookups(loop, kept, new LinkLookup(loop, dns, records, kept, clock));
  }

  /**
   * Follows DNSLinks and IPNS records to the content. A followed site gives the version that it
   * serves. The TTL is the least that any name on the way has left. Only names are checked against
   * the denylists, and the root is not.
   */
  public CompletableFuture<NameAnswer<Destination>> resolve(
      Name name, @Nullable InetAddress client) {
    return follow(ContentPath.of(name), List.of(), NameFollower.LONGEST_TTL, client);
  }

  /** A key's newest valid record. The TTL is the record's own, cut short by its expiry. */
  public CompletableFuture<NameAnswer<IpnsRecord>> lookUpRecord(
      Name.Key key, @Nullable InetAddress client) {
    if (isDenied(ContentPath.of(key))) {
      return completedFuture(denied(key));
    }
    IpnsRecord served = sites.servedRecord(key);
    if (served != null) {
      return completedFuture(withOwnTtl(key, served));
    }
    Followed site = sites.followed(key);
    if (site != null) {
      return completedFuture(unresolved(key, site));
    }
    return Futures.then(
        linkOfOther(key, client),
        answer -> {
          Link link = answer.value();
          IpnsRecord record = link == null ? null : link.record();
          return completedFuture(record == null ? answer.withoutValue() : withOwnTtl(key, record));
        });
  }

  private CompletableFuture<NameAnswer<Destination>> follow(
      ContentPath path, List<ContentPath> via, Duration ttl, @Nullable InetAddress client) {
    Target target = Target.of(path);
    if (target != null) {
      return completedFuture(
          NameAnswer.found(new Destination(target.root(), target.path(), via), ttl));
    }
    Name name = path.name();
    if (isDenied(path)) {
      return completedFuture(denied(name));
    }
    if (via.size() == NameFollower.MOST_HOPS
        || via.stream().anyMatch(passed -> passed.name().equals(name))) {
      String reason = "%s does not resolve: it leads in a circle, or through more than %d names";
      return completedFuture(
          NameAnswer.none(
              Status.FAILED, reason.formatted(via.get(0).name(), NameFollower.MOST_HOPS)));
    }
    Followed site = sites.followed(name);
    return Futures.then(
        site == null ? linkOfOther(name, client) : completedFuture(linkOfSite(name, site)),
        answer -> {
          Link link = answer.value();
          return link == null
              ? completedFuture(answer.withoutValue())
              : follow(
                  link.target().resolve(path.segments()),
                  Stream.concat(via.stream(), Stream.of(path)).toList(),
                  answer.ttl().compareTo(ttl) < 0 ? answer.ttl() : ttl,
                  client);
        });
  }

  private static NameAnswer<Link> linkOfSite(Name name, Followed site) {
    Cid root = site.root();
    if (root == null) {
      return unresolved(name, site);
    }

    return NameAnswer.found(
        new Link(ContentPath.of(root).resolve(site.path()), null),
        Duration.ofSeconds(site.ttl().toSeconds()));
  }

  private CompletableFuture<NameAnswer<Link>> linkOfOther(Name name, @Nullable InetAddress client) {
    String refusal = whyNoLookup(client);
    if (refusal != null) {
      return completedFuture(
          NameAnswer.none(Status.NOT_ALLOWED, name + " is not a followed site, and " + refusal));
    }
    // A site's domain may lead through this key, which is then being looked up already.
    IpnsRecord served = name instanceof Name.Key key ? sites.servedRecord(key) : null;
    return served != null && served.isValidAt(clock.instant())
        ? completedFuture(Link.of(served, served.ttl(), clock.instant()))
        : lookups.find(name, client);
  }

  private @Nullable String whyNoLookup(@Nullable InetAddress client) {
    if (settings.mode() != Mode.CACHE) {
      return "names are looked up only in Mode cache";
    } else if (client == null) {
      return null;
    } else if (settings.get(Options.SITES_ONLY)) {
      return "SitesOnly is on";
    }
    return settings.get(Options.GATEWAY_FETCH_OTHERS) ? null : "Gateway.FetchOthers is off";
  }

  private NameAnswer<IpnsRecord> withOwnTtl(Name.Key key, IpnsRecord record) {
    return record.isValidAt(clock.instant())
        ? NameAnswer.found(record, Link.of(record, record.ttl(), clock.instant()).ttl())
        : NameAnswer.none(
            Status.FAILED, key + " does not resolve: its record expired at " + record.expiry());
  }

  private boolean isDenied(ContentPath path) {
    return denylist.hasRules()
        && denylist.current().deniesName(path.name().toString(), String.join("/", path.segments()));
  }

  private static <T> NameAnswer<T> unresolved(Name name, Followed site) {
    return site.isDenied()
        ? NameAnswer.none(Status.DENIED, name + " leads through a name that is on a denylist")
        : NameAnswer.none(Status.BUSY, name + " is a followed site that has not resolved yet");
  }

  private static <T> NameAnswer<T> denied(Name name) {
    return NameAnswer.none(Status.DENIED, name + " is on a denylist");
  }
}
