package io.startrail.cache.site;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import io.startrail.common.Backoff;
import io.startrail.names.ContentPath;
import io.startrail.names.DnsLink;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Resolves a site's name again and again. A failure leaves the last answer standing. */
final class NameFollower {
  private static final Duration SHORTEST_TTL = Duration.ofSeconds(10);
  private static final Duration LONGEST_TTL = Duration.ofHours(24);
  private static final int MOST_HOPS = 16;

  /** One lost lookup is ordinary, and so are a few while the node joins its network. */
  private static final int FAILURES_TO_REPORT = 3;

  private final Services services;
  private final ContentPath name;
  private final KeptRecords records;
  private final Backoff backoff = new Backoff(Duration.ofMinutes(1));
  private @Nullable Duration refresh;
  private @Nullable Target target;
  private @Nullable Instant resolved;
  private Set<Name> way;
  private Duration ttl = SHORTEST_TTL;
  private String lastFailure = "";
  private long lastLookup;
  private long retryAfter;
  private boolean lookedUp;
  private boolean running;

  NameFollower(Services services, SavedSite saved) {
    this.services = services;
    name = saved.name();
    records = new KeptRecords(services, saved.records());
    resolved = saved.resolved();
    target = Target.of(name);
    if (target == null) {
      target = saved.next() == null ? saved.current() : saved.next();
    }
    way = new HashSet<>(saved.records().keySet());
    way.add(name.name());
  }

  void refreshEvery(@Nullable Duration interval) {
    refresh = interval;
  }

  @Nullable Target target() {
    return target;
  }

  @Nullable Instant resolved() {
    return resolved;
  }

  KeptRecords records() {
    return records;
  }

  /** The names that the last answer went through, the site's own included. */
  Set<Name> way() {
    return way;
  }

  Duration interval() {
    return refresh == null ? ttl : refresh;
  }

  @Nullable String problem() {
    return backoff.failures() < FAILURES_TO_REPORT
        ? null
        : lastFailure + (target == null ? "" : "; the last known version is kept");
  }

  void tick() {
    if (name.name() instanceof Name.Fixed) {
      return;
    }
    long wait =
        Math.min(interval().toNanos(), backoff.failures() > 0 ? retryAfter : Long.MAX_VALUE);
    if (!running && (!lookedUp || services.now() - lastLookup >= wait)) {
      running = true;
      follow(name, LONGEST_TTL, new HashSet<>());
    }
    records.tick();
  }

  private void follow(ContentPath path, Duration shortest, Set<Name> passed) {
    Target found = Target.of(path);
    if (found != null) {
      succeed(found, shortest, passed);
    } else if (!passed.add(path.name()) || passed.size() > MOST_HOPS) {
      fail(path.name(), "it leads in a circle, or through more than " + MOST_HOPS + " names");
    } else if (path.name() instanceof Name.Key key) {
      askDht(key, (value, hopTtl) -> hop(path, value, min(shortest, hopTtl), passed));
    } else if (path.name() instanceof Name.Domain domain) {
      askDns(domain, (value, hopTtl) -> hop(path, value, min(shortest, hopTtl), passed));
    }
  }

  private void hop(ContentPath from, ContentPath value, Duration shortest, Set<Name> passed) {
    follow(value.resolve(from.segments()), shortest, passed);
  }

  private interface Answer {
    void accept(ContentPath value, Duration ttl);
  }

  private void askDht(Name.Key key, Answer answer) {
    services
        .lookups()
        .call(
            () -> services.host().getValues(key.routingKey()),
            (values, failure) -> {
              if (values == null) {
                fail(key, "the DHT lookup failed: " + Lookups.cause(failure));
                return;
              }
              try {
                IpnsRecord record = records.newest(key, values);
                Duration left = Duration.between(services.clock().instant(), record.expiry());
                answer.accept(record.value(), min(record.ttl(), left));
              } catch (MalformedException e) {
                fail(key, Lookups.cause(e));
              }
            });
  }

  private void askDns(Name.Domain domain, Answer answer) {
    String recordName = DnsLink.recordName(domain);
    services
        .lookups()
        .call(
            () -> services.dns().txt(recordName),
            (txt, failure) -> {
              if (txt == null) {
                fail(domain, Lookups.cause(failure));
                return;
              }
              try {
                answer.accept(DnsLink.target(txt.values()), txt.ttl());
              } catch (MalformedException e) {
                fail(domain, "at " + recordName + ", " + e.getMessage());
              }
            });
  }

  private void succeed(Target found, Duration shortest, Set<Name> passed) {
    target = found;
    way = passed;
    records.retain(passed);
    resolved = services.clock().instant();
    ttl = Collections.max(List.of(shortest, SHORTEST_TTL));
    backoff.reset();
    end();
  }

  private void fail(Name at, String cause) {
    lastFailure = at + " does not resolve: " + Messages.escape(cause);
    retryAfter = backoff.fail();
    end();
  }

  private void end() {
    running = false;
    lookedUp = true;
    lastLookup = services.now();
    services.loop().tickBy(lastLookup);
  }

  private static Duration min(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
