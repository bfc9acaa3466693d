package io.startrail.cache.upload;

import io.startrail.cache.report.SiteReport;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.hold.SiteHolder;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Refused;
import io.startrail.common.Futures;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sees to the pins whose blocks the cache must fetch. Each is followed as a site, and is committed
 * like an upload once that site is whole.
 */
final class Fetches {
  private static final class Fetch {
    final long deadline;
    long nextCommit;
    int incomplete;
    long heldBytes;
    long lastProgress;
    boolean committing;

    Fetch(long now) {
      deadline = now + LONGEST_FETCH.toNanos();
      lastProgress = now;
    }
  }

  private static final Duration LONGEST_FETCH = Duration.ofHours(24);

  /** A site's room grows in steps, so it may be partial for a moment and still fit. */
  private static final long WAIT_FOR_ROOM = Duration.ofSeconds(5).toNanos();

  private static final long RETRY = Duration.ofSeconds(5).toNanos();
  private static final int COMMITS_AT_ONCE = 2;
  private static final int MOST_INCOMPLETE = 5;
  private static final int LONGEST_FAILURE = 4000;

  private final Staging.Services services;
  private final Sites sites;
  private final SavedPins saved;
  private final Versions versions;
  private final Commits commits;
  private final Map<String, Fetch> fetches = new HashMap<>();
  private int committing;

  Fetches(
      Staging.Services services, Sites sites, SavedPins saved, Versions versions, Commits commits) {
    this.services = services;
    this.sites = sites;
    this.saved = saved;
    this.versions = versions;
    this.commits = commits;
  }

  void tick() {
    List<Pin> pinning = saved.ledger().withStatus(Pin.Status.PINNING).toList();
    fetches.keySet().retainAll(pinning.stream().map(Pin::id).collect(Collectors.toSet()));
    for (Pin pin : pinning) {
      Fetch fetch = fetches.computeIfAbsent(pin.id(), id -> new Fetch(services.loop().now()));
      SiteHolder site = sites.holderOf(ContentPath.of(pin.root()));
      if (site != null && !fetch.committing) {
        advance(pin, fetch, site);
      }
    }
  }

  private void advance(Pin pin, Fetch fetch, SiteHolder site) {
    long now = services.loop().now();
    SiteHolder.Status status = site.status();
    boolean partial = status.state() == SiteReport.State.PARTIAL;
    if (!partial || status.heldBytes() > fetch.heldBytes) {
      fetch.heldBytes = status.heldBytes();
      fetch.lastProgress = now;
    }
    long quota = saved.ledger().ownerOf(pin).quota();
    long size = site.need(quota).size();
    if (now >= fetch.deadline) {
      String why = status.problems().stream().map(line -> ": " + line).findFirst().orElse("");
      fail(pin, "it could not be fetched in " + LONGEST_FETCH.toHours() + " hours" + why);
    } else if (status.state() == SiteReport.State.WHOLE) {
      if (committing < COMMITS_AT_ONCE && now >= fetch.nextCommit) {
        commit(pin, fetch);
      }
    } else if (partial && size > quota) {
      fail(pin, Refusals.overQuota(quota).getMessage());
    } else if (now - fetch.lastProgress >= WAIT_FOR_ROOM) {
      fetch.lastProgress = now;
      if (!services.room().couldEverHold(size) || !versions.dropOldest(any -> true)) {
        fail(pin, services.room().noRoom().getMessage());
      }
    }
  }

  private void commit(Pin pin, Fetch fetch) {
    Staging staging = new Staging(services, saved.ledger().ownerOf(pin), pin.request().site());
    Runnable end =
        () -> {
          committing--;
          fetch.committing = false;
          fetch.nextCommit = services.loop().now() + RETRY;
          staging.close();
          services.loop().tickBy(services.loop().now());
        };
    committing++;
    fetch.committing = true;
    Futures.when(
        commits.pinFetched(staging, pin),
        pinned -> end.run(),
        failure -> {
          end.run();
          Refused.Reason reason = failure instanceof Refused refused ? refused.reason() : null;
          // A block that was lost just now is fetched again.
          boolean mayPass =
              reason == Refused.Reason.UNAVAILABLE
                  || (reason == Refused.Reason.INCOMPLETE && ++fetch.incomplete < MOST_INCOMPLETE);
          if (!mayPass) {
            fail(pin, Failures.describe(failure));
          }
        });
  }

  private void fail(Pin pin, @Nullable String why) {
    Pin failed = pin.failed(Messages.cut(String.valueOf(why), LONGEST_FAILURE));
    saved.amend(
        ledger ->
            ledger.pins().contains(pin)
                ? ledger.with(List.of(failed)).withReplacementsEnded(versions::isCurrent)
                : ledger);
  }
}
