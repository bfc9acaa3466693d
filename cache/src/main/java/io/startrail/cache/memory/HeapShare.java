package io.startrail.cache.memory;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One node's part of a heap that the running caches of a JVM share equally. Not thread-safe. */
public final class HeapShare {
  /** Two blocks of the largest size. */
  static final long LEAST_BUDGET = 4 << 20;

  /** Below this, the agent's own classes and one large message leave the host too little. */
  static final long LEAST_HEAP = 30 << 20;

  private static final AtomicInteger CACHES_IN_JVM = new AtomicInteger();

  private final long heap;
  private final AtomicInteger caches;
  private boolean joined;

  HeapShare(long heap, AtomicInteger caches) {
    this.heap = heap;
    this.caches = caches;
  }

  public static HeapShare ofThisJvm() {
    return new HeapShare(Runtime.getRuntime().maxMemory(), CACHES_IN_JVM);
  }

  /** Takes a part of the heap, or returns why there is none to take. */
  public @Nullable String join(Settings settings) {
    if (joined) {
      return null;
    }
    int sharers = caches.incrementAndGet();
    if (heap >= LEAST_HEAP && budget(settings, sharers) >= LEAST_BUDGET) {
      joined = true;
      return null;
    }
    caches.decrementAndGet();
    return "a heap of %d MiB is too small for %s; start the JVM with -Xmx%dm or more"
        .formatted(
            heap >> 20,
            sharers == 1 ? "it" : "one more cache in this JVM",
            Math.max(64, sharers * 32));
  }

  public void leave() {
    if (joined) {
      joined = false;
      caches.decrementAndGet();
    }
  }

  /** What this node may use now. It falls as other nodes join. */
  public long budget(Settings settings) {
    return budget(settings, Math.max(1, caches.get()));
  }

  /**
   * The settings with {@code Limits.Memory} as this node's part, less what it uses outside shares.
   */
  public Settings applyTo(Settings settings, long usedBytes) {
    long left = Math.min(budget(settings) - usedBytes, 1_000_000_000_000L);
    return settings.with(Options.MEMORY, Long.toString(Math.max(LEAST_BUDGET, left)));
  }

  // Whatever the operator asks for, the host keeps half.
  private long budget(Settings settings, int sharers) {
    return settings.isSet(Options.MEMORY)
        ? Math.min(settings.get(Options.MEMORY), heap / 2 / sharers)
        : heap / 4 / sharers;
  }
}
