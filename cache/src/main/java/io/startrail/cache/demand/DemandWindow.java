package io.startrail.cache.demand;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.settings.Counting;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.popularity.HoppingWindow;
import io.startrail.popularity.Policy;
import io.startrail.popularity.WindowShape;
import java.util.stream.Stream;

/**
 * The demand for each block: the window and the policy that the settings ask for, addressed by
 * multihash. Times are the ticker's nanoseconds.
 */
public final class DemandWindow {
  private final long seed;
  private Settings settings;
  private HoppingWindow window;
  private Policy policy;
  private long now;

  /** The seed keys the blocks' fingerprints, and must be secret from peers. */
  public DemandWindow(Settings settings, long seed) {
    this.seed = seed;
    this.settings = settings;
    window = new HoppingWindow(shape(settings));
    policy = policy(settings, window);
  }

  /**
   * Keeps the counts unless the window's shape has changed. Returns whether the policy was
   * replaced, in which case earlier {@link #stamp stamps} cannot be compared with later ones.
   */
  public boolean reconfigure(Settings next) {
    boolean reshaped = !shape(next).equals(window.shape());
    boolean replaced =
        reshaped
            || Stream.of(Options.POLICY, Options.THRESHOLD, Options.SHARE)
                .anyMatch(option -> !next.get(option).equals(settings.get(option)));
    settings = next;
    if (reshaped) {
      window = new HoppingWindow(shape(next));
    }
    if (replaced) {
      policy = policy(next, window);
    }
    return replaced;
  }

  public Policy policy() {
    return policy;
  }

  /** The time of the last {@link #advance}. */
  public long now() {
    return now;
  }

  /** Lets old requests leave the window, also while no new ones come. */
  public void advance(long now) {
    this.now = now;
    window.advance(now);
  }

  /** Counts one request from a peer, given as a fingerprint, and returns the block's demand. */
  public int count(Multihash key, long peer, boolean held, long now) {
    return policy.count(key.fingerprint(seed), peer, held, now);
  }

  public int demand(Multihash key, long now) {
    return window.demand(key.fingerprint(seed), now);
  }

  /** Whether demand for the block meets the policy's threshold, whatever room there is. */
  public boolean isPopular(Multihash key, long now) {
    return policy.popular(demand(key, now), now);
  }

  /** Whether the policy would fetch the block if there were free room for it. */
  public boolean admits(Multihash key, long now) {
    return policy.admits(key.fingerprint(seed), now);
  }

  /** The policy's mark for a use of the block at this moment. A later use has a higher one. */
  public long stamp(Multihash key) {
    return policy.stamp(key.fingerprint(seed));
  }

  private static WindowShape shape(Settings settings) {
    // Rounded, because the budget moves a little now and then, and a new shape forgets all counts.
    long share = Long.highestOneBit(MemoryBudget.of(settings).bytes(Share.WINDOW));
    return new WindowShape(
        settings.get(Options.HOP).toNanos(),
        settings.get(Options.SAMPLES),
        settings.get(Options.COUNT) == Counting.PEERS,
        Math.min(settings.get(Options.WINDOW_MEMORY), share));
  }

  private static Policy policy(Settings settings, HoppingWindow window) {
    int threshold = settings.get(Options.THRESHOLD);
    return switch (settings.get(Options.POLICY)) {
      case WINDOW -> Policy.window(window, threshold);
      case SHARE -> Policy.share(window, threshold, settings.get(Options.SHARE));
      case ADAPTIVE -> Policy.adaptive(window, threshold);
    };
  }
}
