package io.startrail.cache.space;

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

/** The window and the policy that the settings ask for, addressed by multihash. */
final class Popularity {
  private final long seed;
  private Settings settings;
  private HoppingWindow window;
  private Policy policy;
  private long now;

  Popularity(Settings settings, long seed) {
    this.seed = seed;
    this.settings = settings;
    window = new HoppingWindow(shape(settings));
    policy = policy(settings, window);
  }

  /** Returns whether the policy was replaced, which makes earlier stamps meaningless. */
  boolean reconfigure(Settings next) {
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

  Policy policy() {
    return policy;
  }

  /** The time of the last {@link #advance}. */
  long now() {
    return now;
  }

  void advance(long now) {
    this.now = now;
    window.advance(now);
  }

  int count(Multihash key, long peer, boolean held, long now) {
    return policy.count(key.fingerprint(seed), peer, held, now);
  }

  int of(Multihash key, long now) {
    return window.demand(key.fingerprint(seed), now);
  }

  boolean popular(Multihash key, long now) {
    return policy.popular(of(key, now), now);
  }

  /** Demand for a root is demand for what lies below it. */
  boolean popular(Held held, long now) {
    return popular(held.key(), now)
        || held.files().stream().anyMatch(file -> popular(file.key(), now));
  }

  boolean admits(Multihash key, long now) {
    return policy.admits(key.fingerprint(seed), now);
  }

  long stamp(Multihash key) {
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
