package io.startrail.cache.run;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What every part of one cache shares. Any thread may read the mode, the options and the denylist.
 */
public final class Context {
  private static final int ERRORS_LOGGED = 10;

  /** What all tables weigh together at their largest. */
  private static final long FULL_TABLES_BYTES = 32 << 20;

  private static final int MOST_SHRINKAGE = 32;

  public final Host host;
  public final Stats stats;
  public final Loop loop;
  public final Consumer<String> log;
  private volatile Settings settings;
  private volatile Denylist denylist;
  private volatile Mode mode;

  public Context(
      Host host,
      Settings settings,
      Denylist denylist,
      Stats stats,
      Ticker ticker,
      Consumer<String> log) {
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.stats = stats;
    this.log = log;
    this.loop = new Loop(ticker, this::survive);
    this.mode = modeOn(host, settings);
  }

  public void use(Settings changed) {
    settings = changed;
    mode = modeOn(host, changed);
  }

  public void use(Denylist changed) {
    denylist = changed;
  }

  public <T> T get(Option<T> option) {
    return settings.get(option);
  }

  public MemoryBudget memory() {
    return MemoryBudget.of(settings);
  }

  /** Tables shrink together to fit their share of the memory. */
  public int tableSize(int fullSize) {
    long bytes = Math.min(memory().bytes(Share.TABLES), FULL_TABLES_BYTES);
    return (int) Math.max(fullSize / MOST_SHRINKAGE, fullSize * bytes / FULL_TABLES_BYTES);
  }

  public void debug(Supplier<String> line) {
    if (get(Options.DEBUG)) {
      log.accept("debug: " + line.get());
    }
  }

  public Mode mode() {
    return mode;
  }

  public long now() {
    return loop.now();
  }

  public Denylist denylist() {
    return denylist;
  }

  public boolean hasDenyRules() {
    return denylist.rules() > 0;
  }

  public boolean denies(Multihash key) {
    return denylist.denies(key);
  }

  /** One entry serves every codec, so a rule against any name of the block counts. */
  public boolean denies(Cid cid) {
    return denylist.denies(cid.multihash()) || denylist.denies(cid);
  }

  private void survive(Throwable error) {
    stats.count(Event.ERROR);
    if (stats.get(Event.ERROR) <= ERRORS_LOGGED) {
      StackTraceElement[] trace = error.getStackTrace();
      log.accept("the cache survived " + error + (trace.length > 0 ? " at " + trace[0] : ""));
    }
  }

  private static Mode modeOn(Host host, Settings settings) {
    Mode chosen = settings.get(Options.MODE);
    return chosen == Mode.CACHE && !host.speaksBitswap() ? Mode.OBSERVE : chosen;
  }
}
