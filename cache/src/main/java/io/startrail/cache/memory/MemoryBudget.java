package io.startrail.cache.memory;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;

/**
 * The heap that one node's buffers and tables may take, split into fixed shares so that no part can
 * starve another. A part that handles blocks lets one through even if it exceeds the share, so a
 * small budget slows work and never stops it.
 */
public record MemoryBudget(long totalBytes) {
  /** The agent gives each part settings in which {@code Limits.Memory} is that node's own. */
  public static MemoryBudget of(Settings settings) {
    return new MemoryBudget(settings.get(Options.MEMORY));
  }

  public long bytes(Share share) {
    return totalBytes / 100 * share.percent;
  }

  /** How many entries of this size fit a share: at least one, and at most the given number. */
  public int entries(Share share, long bytesEach, int most) {
    return (int) Math.max(1, Math.min(most, bytes(share) / bytesEach));
  }
}
