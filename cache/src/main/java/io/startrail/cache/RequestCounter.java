package io.startrail.cache;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.download.Resources;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Projection;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.space.Space;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;

/** Tells which requests are demand, and counts those in the window. */
final class RequestCounter {
  private final Context context;
  private final Space space;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final Projection projection;
  private final long seed;

  RequestCounter(Resources resources, Space space, long seed) {
    this.context = resources.context();
    this.space = space;
    this.wants = resources.wants();
    this.askers = resources.askers();
    this.projection = new Projection(context.stats, seed);
    this.seed = seed;
  }

  /** Returns whether it was counted. */
  boolean onRequest(PeerId peer, Multihash key, Probe probe) {
    if (!context.get(Options.PROBES).contains(probe)) {
      return false;
    }
    Event event = classify(peer, key, probe);
    context.stats.count(event);
    if (event.family() != Family.REQUESTS) {
      return false;
    }
    count(peer, key);
    askers.add(key, peer);
    if (context.mode() == Mode.OBSERVE && space.get(key) == null) {
      boolean wanted = space.wanted(key, context.now());
      projection.onRequest(
          key, wanted, context.get(Options.STORAGE_MAX), context.get(Options.BLOCKS_MAX));
    }
    return true;
  }

  void count(PeerId peer, Multihash key) {
    space.request(key, peer.multihash().fingerprint(seed), context.now());
  }

  private Event classify(PeerId peer, Multihash key, Probe probe) {
    if (key.isIdentity()) {
      return Event.IGNORED_IDENTITY;
    } else if (key.digestLength() < HashFunction.MIN_DIGEST_BYTES) {
      return Event.IGNORED_MALFORMED;
    } else if (probe == Probe.BITSWAP) {
      return Event.BITSWAP_REQUEST;
    }
    // A DHT request has no room for a mark, but a cache asks its peers before it walks.
    return wants.markOf(peer, key) != 0 ? Event.IGNORED_CACHE : Event.DHT_REQUEST;
  }
}
