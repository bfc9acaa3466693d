package io.startrail.cache;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Projection;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.space.Allocator;
import io.startrail.cache.space.BlockUses;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;

/** Tells which requests are demand, and counts those in the window. */
final class RequestCounter {
  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final BlockIndex index;
  private final BlockUses uses;
  private final Allocator allocator;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final Projection projection;
  private final long seed;

  RequestCounter(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      OpenWants wants,
      RecentAskers askers,
      BlockIndex index,
      BlockUses uses,
      Allocator allocator,
      long seed) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.index = index;
    this.uses = uses;
    this.allocator = allocator;
    this.wants = wants;
    this.askers = askers;
    this.projection = new Projection(stats, seed);
    this.seed = seed;
  }

  /** Returns whether it was counted. */
  boolean onRequest(PeerId peer, Multihash key, Probe probe) {
    if (!settings.get(Options.PROBES).contains(probe)) {
      return false;
    }
    Event event = classify(peer, key, probe);
    stats.count(event);
    if (event.family() != Family.REQUESTS) {
      return false;
    }
    count(peer, key);
    askers.add(key, peer);
    if (settings.mode() == Mode.OBSERVE && index.get(key) == null) {
      boolean wanted = allocator.isWorthFetching(key, loop.now());
      projection.onRequest(
          key, wanted, settings.get(Options.STORAGE_MAX), settings.get(Options.BLOCKS_MAX));
    }
    return true;
  }

  void count(PeerId peer, Multihash key) {
    uses.onRequest(key, peer.multihash().fingerprint(seed), loop.now());
  }

  private Event classify(PeerId peer, Multihash key, Probe probe) {
    if (key.isIdentity()) {
      return Event.IGNORED_IDENTITY;
    } else if (key.digestLength() < HashFunction.MIN_DIGEST_BYTES) {
      return Event.IGNORED_MALFORMED;
    } else if (probe == Probe.BITSWAP) {
      return Event.BITSWAP_REQUEST;
    }
    // A lookup cannot say that it is a cache's, but a cache sends its marked want first.
    return wants.markOf(peer, key) != 0 ? Event.IGNORED_CACHE : Event.DHT_REQUEST;
  }
}
