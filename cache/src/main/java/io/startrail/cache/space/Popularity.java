package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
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

  long spanNanos() {
    return window.shape().spanNanos();
  }

  void advance(long now) {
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

  boolean admits(Multihash key, long now) {
    return policy.admits(key.fingerprint(seed), now);
  }

  long stamp(Multihash key) {
    return policy.stamp(key.fingerprint(seed));
  }

  private static WindowShape shape(Settings settings) {
    return new WindowShape(
        settings.get(Options.HOP).toNanos(),
        settings.get(Options.SAMPLES),
        settings.get(Options.COUNT) == Counting.PEERS,
        settings.get(Options.WINDOW_MEMORY));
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
