package io.startrail.testbed.replay;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Allocator;
import io.startrail.cache.space.Space;
import io.startrail.testbed.replay.Score.Outcome;
import io.startrail.testbed.replay.Trace.Request;
import java.nio.ByteBuffer;

/** Drives the production {@link Space} as the cache does, with fetches that take no time. */
final class SpaceReplay {
  private static final long SEED = 1;
  private static final long NANOS_BETWEEN_COOLINGS = 250_000_000;
  private static final int SHA2_256 = 0x12;

  private final Trace trace;
  private final Space space;
  private long nextCooling;

  private SpaceReplay(Trace trace, Settings settings) {
    this.trace = trace;
    space = new Space(settings, SEED, Footprint.EXACT);
  }

  /** Only the bytes or only the blocks are limited, as for the baselines. */
  static Score run(Trace trace, Capacity capacity, Settings settings) {
    String amount = Long.toString(capacity.amount());
    Settings capped =
        settings
            .with(Options.STORAGE_MAX, capacity.inBytes() ? amount : "1PB")
            .with(Options.MEMORY, "1TB")
            .with(Options.BLOCKS_MAX, capacity.inBytes() ? "100000000" : amount);
    return Score.of(trace, new SpaceReplay(trace, capped)::request);
  }

  private Outcome request(Request request) {
    long now = request.nanos();
    if (now >= nextCooling) {
      space.tick(now);
      nextCooling = now + NANOS_BETWEEN_COOLINGS;
    }
    Multihash key = multihash(request.key());
    space.uses.onRequest(key, request.peer(), now);
    HeldBlock held = space.index.get(key);
    if (held != null) {
      space.uses.onServed(held);
      return Outcome.HIT;
    }
    if (!space.allocator.isWorthFetching(key, now)) {
      return Outcome.PASSED_OVER;
    }
    Allocator.Reservation reservation =
        space.allocator.reserve(key, key, trace.sizeOf(request.key()), false, now);
    if (reservation != null) {
      reservation.block().markReady();
    }
    return Outcome.FETCHED;
  }

  /** Multiplied by an odd number to spread the hash codes. */
  private static Multihash multihash(int key) {
    return Multihash.of(
        SHA2_256, ByteBuffer.allocate(Long.BYTES).putLong(key * 0x9e3779b97f4a7c15L).array());
  }
}
