package io.startrail.cache.run;

import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SiteEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings in force. A reload swaps them whole, and any thread may read them. */
public final class LiveSettings {
  /** What all tables weigh together at their largest. */
  private static final long FULL_TABLES_BYTES = 32 << 20;

  private static final int MOST_SHRINKAGE = 32;

  private final boolean hostSpeaksBitswap;
  private volatile Settings current;
  private volatile Mode mode;
  private volatile @Nullable List<SiteEntry> sites;

  public LiveSettings(Settings initial, boolean hostSpeaksBitswap) {
    this.hostSpeaksBitswap = hostSpeaksBitswap;
    current = initial;
    mode = modeFor(initial);
  }

  public void use(Settings changed) {
    current = changed;
    mode = modeFor(changed);
  }

  public Settings current() {
    return current;
  }

  public <T> T get(Option<T> option) {
    return current.get(option);
  }

  /** All sites that are followed: those of the config, and of the lists beside it. */
  public List<SiteEntry> sites() {
    List<SiteEntry> all = sites;
    return all == null ? get(Options.SITES) : all;
  }

  public void useSites(List<SiteEntry> all) {
    sites = all;
  }

  /** The configured mode, except that a host without Bitswap can only be observed. */
  public Mode mode() {
    return mode;
  }

  public MemoryBudget memory() {
    return MemoryBudget.of(current);
  }

  /** Scales a table's size down, as all tables shrink together to fit their share of the memory. */
  public int tableSize(int fullSize) {
    long bytes = Math.min(memory().bytes(Share.TABLES), FULL_TABLES_BYTES);
    return (int) Math.max(fullSize / MOST_SHRINKAGE, fullSize * bytes / FULL_TABLES_BYTES);
  }

  private Mode modeFor(Settings settings) {
    Mode chosen = settings.get(Options.MODE);
    return chosen == Mode.CACHE && !hostSpeaksBitswap ? Mode.OBSERVE : chosen;
  }
}
