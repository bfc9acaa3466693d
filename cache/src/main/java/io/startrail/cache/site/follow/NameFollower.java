package io.startrail.cache.site.follow;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.common.Backoff;
import io.startrail.common.Lru;
import io.startrail.names.ContentPath;
import io.startrail.names.DnsLink;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves a site's name again and again, and reports each answer. A name may lead through others,
 * such as a domain whose DNSLink is an IPNS key. A failed lookup leaves the last answer standing.
 */
public final class NameFollower {
  /**
   * What is known of the name, in the form that outlasts a restart.
   *
   * @param target null until the name has resolved
   * @param time when it last resolved
   * @param records the newest record of each IPNS key that the name leads through
   */
  public record Resolution(
      @Nullable Target target, @Nullable Instant time, Map<Name.Key, IpnsRecord> records) {}

  private interface Answer {
    void accept(ContentPath value, Duration ttl);
  }

  public static final Duration SHORTEST_TTL = Duration.ofSeconds(10);
  public static final Duration LONGEST_TTL = Duration.ofHours(24);
  public static final int MOST_HOPS = 16;

  private static final Duration NO_LIMIT = Duration.ofNanos(Long.MAX_VALUE);

  /** One lost lookup is ordinary, and so are a few while the node joins its network. */
  private static final int FAILURES_TO_REPORT = 3;

  private final Loop loop;
  private final Dns dns;
  private final RecordLookup recordLookup;
  private final LookupQueue lookups;
  private final InstantSource clock;
  private final OwnNames own;
  private final ContentPath name;
  private final Consumer<Target> onResolved;
  private final IpnsRecords records;
  private final Republisher republisher;
  private final Backoff backoff = new Backoff(Duration.ofMinutes(1));

  /** The last answer for each domain, by which a new record is followed without asking the DNS. */
  private final Map<Name, ContentPath> links = new Lru<>(MOST_HOPS);

  private @Nullable Duration refresh;
  private @Nullable Target target;
  private @Nullable Instant resolved;
  private Set<Name> names;
  private @Nullable Name failedAt;
  private Duration ttl = SHORTEST_TTL;

  /** Cuts a long interval short, so that a renewal is not missed and an expiry warned of. */
  private Duration beforeExpiry = NO_LIMIT;

  private String lastFailure = "";
  private long lastLookup;
  private long retryAfter;
  private boolean running;

  /** A lookup is due whatever the TTL. One that is running does not count, as it began too soon. */
  private boolean requested = true;

  private boolean answeringRequest;
  private boolean failureIsCertain;

  /** A name that is a CID, or was saved with a target, has its {@link #resolution} at once. */
  public NameFollower(
      Loop loop,
      Host host,
      Dns dns,
      DelegatedRouters routers,
      LookupQueue lookups,
      InstantSource clock,
      OwnNames own,
      ContentPath name,
      Resolution saved,
      Consumer<Target> onResolved) {
    this.loop = loop;
    this.dns = dns;
    recordLookup = new RecordLookup(host, routers, lookups);
    this.lookups = lookups;
    this.clock = clock;
    this.own = own;
    this.name = name;
    this.onResolved = onResolved;
    records = new IpnsRecords(clock, own, saved.records(), saved.time());
    republisher = new Republisher(loop, host, lookups, clock, records);
    resolved = saved.time();
    target = name.name() instanceof Name.Fixed ? Target.of(name) : saved.target();
    names = new HashSet<>(saved.records().keySet());
    names.add(name.name());
  }

  /** Null leaves the interval to the records' TTL. */
  public void refreshEvery(@Nullable Duration interval) {
    refresh = interval;
  }

  /** How long an answer stands. */
  public Duration interval() {
    return refresh == null ? ttl : refresh;
  }

  public Resolution resolution() {
    return new Resolution(target, resolved, records.all());
  }

  /** The names that the last answer went through, the site's own included. */
  public Set<Name> names() {
    return names;
  }

  /** The keys whose records matter: those among the names, and one that did not resolve. */
  public Stream<Name.Key> keys() {
    return Stream.concat(names.stream(), Stream.ofNullable(failedAt))
        .filter(Name.Key.class::isInstance)
        .map(Name.Key.class::cast)
        .distinct();
  }

  /**
   * Follows a record that needs no lookup, as this cache has signed it or a sibling has sent it.
   */
  public void adopt(Name.Key key, IpnsRecord record) {
    if (keys().anyMatch(key::equals)) {
      republisher.checkSoon();
      if (records.adopt(key, record)) {
        resolveFromMemory();
      }
    }
  }

  /** Whether a stranger could not resolve the name, as an IPNS record is missing or has expired. */
  public boolean isRecordMissing() {
    return republisher.isAnyMissing() || records.hasAnyExpired();
  }

  /** What is wrong with the name. That it does not resolve counts after several failed lookups. */
  public List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (failureIsCertain || backoff.failures() >= FAILURES_TO_REPORT) {
      problems.add(lastFailure + (target == null ? "" : "; the last known version is kept"));
    }
    records.problems().forEach(problems::add);
    keys().map(own::problemsOf).forEach(problems::addAll);
    return problems;
  }

  /** Null if the name is a CID. */
  public SiteReport.@Nullable Lookup lookup() {
    if (name.name() instanceof Name.Fixed) {
      return null;
    }
    if (requested || answeringRequest) {
      return SiteReport.Lookup.PENDING;
    }
    return backoff.failures() == 0 ? SiteReport.Lookup.ANSWERED : SiteReport.Lookup.FAILED;
  }

  /** Null unless the latest lookup has failed. */
  public @Nullable String lookupFailure() {
    return lookup() == SiteReport.Lookup.FAILED ? lastFailure : null;
  }

  public void lookUpNow() {
    keys().forEach(own::lookUpNow);
    requested = true;
  }

  /** If the last lookup failed, the next one is due now. */
  public void endBackOff() {
    backoff.shorten();
    retryAfter = 0;
  }

  public void tick() {
    if (name.name() instanceof Name.Fixed) {
      return;
    }
    long wait =
        Math.min(
            min(interval(), beforeExpiry).toNanos(),
            backoff.failures() > 0 ? retryAfter : Long.MAX_VALUE);
    if (!running && (requested || loop.now() - lastLookup >= wait)) {
      running = true;
      answeringRequest = requested;
      requested = false;
      follow(name, LONGEST_TTL, new HashSet<>());
    }
    republisher.tick();
  }

  /** Resolves one name of the chain. The whole answer stands as long as its shortest TTL. */
  private void follow(ContentPath path, Duration shortestTtl, Set<Name> passed) {
    Target found = Target.of(path);
    Answer next =
        (value, hopTtl) -> follow(value.resolve(path.segments()), min(shortestTtl, hopTtl), passed);
    if (found != null) {
      ttl = max(shortestTtl, SHORTEST_TTL);
      end();
      succeed(found, passed);
    } else if (!passed.add(path.name()) || passed.size() > MOST_HOPS) {
      fail(path.name(), "it leads in a circle, or through more than " + MOST_HOPS + " names");
    } else if (path.name() instanceof Name.Key key && own.signs(key)) {
      askSigner(key, passed, next);
    } else if (path.name() instanceof Name.Key key) {
      askForRecord(key, next);
    } else if (path.name() instanceof Name.Domain domain) {
      askDns(domain, next);
    }
  }

  private void resolveFromMemory() {
    Set<Name> passed = new HashSet<>();
    ContentPath path = name;
    while (!(path.name() instanceof Name.Fixed fixed)) {
      ContentPath value = lastValueOf(path.name());
      if (value == null || !passed.add(path.name()) || passed.size() > MOST_HOPS) {
        requested = true;
        return;
      }
      path = value.resolve(path.segments());
    }
    // A lookup that is past this key already will end with the older version.
    requested |= running && passed.size() > 1;
    succeed(new Target(fixed.cid(), path.segments()), passed);
  }

  private @Nullable ContentPath lastValueOf(Name hop) {
    if (hop instanceof Name.Key key) {
      IpnsRecord record = records.kept(key);
      return record != null && record.isValidAt(clock.instant()) ? record.value() : null;
    }
    return links.get(hop);
  }

  /** The signer does its own lookups, and decides what becomes of any record that turns up. */
  private void askSigner(Name.Key key, Set<Name> passed, Answer answer) {
    Optional.ofNullable(records.kept(key)).ifPresent(kept -> own.consider(key, kept));
    IpnsRecord record = own.recordOf(key);
    if (record == null) {
      // The site has no version yet, which is no failure.
      names = passed;
      forgetFailures();
      end();
    } else {
      records.adopt(key, record);
      republisher.checkSoon();
      answer.accept(record.value(), record.ttl());
    }
  }

  private void askForRecord(Name.Key key, Answer answer) {
    recordLookup.find(
        key,
        found -> {
          if (own.signs(key)) {
            // The key has come meanwhile.
            requested = true;
            end();
            return;
          }
          if (!found.isAnswered()) {
            fail(key, found.whyNone());
            return;
          }
          try {
            IpnsRecord record = records.keepNewest(key, found.values(), found.whyNone());
            republisher.checkSoon();
            Duration left = Duration.between(clock.instant(), record.expiry());
            answer.accept(record.value(), min(record.ttl(), left));
          } catch (MalformedException e) {
            fail(key, Failures.describe(e));
          }
        });
  }

  private void askDns(Name.Domain domain, Answer answer) {
    String recordName = DnsLink.recordName(domain);
    lookups.call(
        () -> dns.txt(recordName),
        (txt, failure) -> {
          if (txt == null) {
            fail(domain, Failures.describe(failure));
            return;
          }
          try {
            ContentPath link = DnsLink.target(txt.values());
            links.put(domain, link);
            answer.accept(link, txt.ttl());
          } catch (MalformedException e) {
            fail(domain, "at " + recordName + ", " + e.getMessage());
            // The DNS has answered, so this was no lost lookup.
            failureIsCertain = true;
          }
        });
  }

  private void succeed(Target found, Set<Name> passed) {
    target = found;
    names = passed;
    records.retain(passed);
    beforeExpiry = max(SHORTEST_TTL, records.longestWaits().reduce(NO_LIMIT, NameFollower::min));
    resolved = clock.instant();
    forgetFailures();
    onResolved.accept(found);
  }

  private void forgetFailures() {
    backoff.reset();
    failedAt = null;
    failureIsCertain = false;
  }

  private void fail(Name at, String cause) {
    lastFailure = at + " does not resolve: " + Messages.escape(cause);
    failedAt = at;
    retryAfter = backoff.fail();
    end();
  }

  private void end() {
    running = false;
    answeringRequest = false;
    lastLookup = loop.now();
    loop.tickBy(lastLookup);
  }

  private static Duration max(Duration one, Duration other) {
    return one.compareTo(other) > 0 ? one : other;
  }

  private static Duration min(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
