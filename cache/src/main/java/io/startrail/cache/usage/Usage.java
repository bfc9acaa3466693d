package io.startrail.cache.usage;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageToday;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.StateFiles;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Readers and bytes by the hour and the day, for the node and for each site, and each site's most
 * read paths. On the loop's thread unless noted.
 *
 * <p>A history takes memory only as it is used, so hundreds of quiet pins cost little. When all
 * together outgrow their share, the sites' histories go down one step of {@link Detail}, which
 * takes from the large ones only.
 */
public final class Usage {
  /** It also bounds the file, and the time for which writing it holds up the loop. */
  private static final long MOST_HEAP_BYTES = 4 << 20;

  private final LiveSettings settings;
  private final InstantSource clock;
  private final UsageFile file;
  private final Histories all;
  private int step;
  private boolean hasChanged;
  private volatile UsageToday today;

  /** Reads the saved history before it returns, so that no reader can come before that is known. */
  public Usage(
      Loop loop, LiveSettings settings, CacheLog log, StateFiles files, InstantSource clock) {
    this.settings = settings;
    this.clock = clock;
    file = new UsageFile(loop, log, files);
    all = Objects.requireNonNullElseGet(file.load(), () -> new Histories(hourOf(clock)));
    followClock();
    fitInMemory();
    today = sumUpToday();
  }

  /**
   * Counts a reader and the bytes that it was sent, for the node and for the site if there is one.
   *
   * @param site its name, as in {@link #follow}
   */
  public void onSent(Protocol protocol, PeerId reader, long bytes, @Nullable String site) {
    followClock();
    long fingerprint = reader.multihash().fingerprint(all.secret());
    all.node.onSent(protocol, fingerprint, bytes, Detail.FULL);
    History history = all.sites.get(site);
    if (history != null) {
      history.onSent(protocol, fingerprint, bytes, detail());
    }
    onChange();
  }

  /** Counts one read of a path. Its reader and its bytes go to {@link #onSent}. */
  public void onRead(Protocol protocol, String site, String path) {
    followClock();
    History history = all.sites.get(site);
    if (history != null) {
      history.onRead(protocol, path, detail());
    }
  }

  /**
   * Begins a history for each of these sites that has none.
   *
   * @param areAll whether the other sites are known to be removed, so that their histories can go
   */
  public void follow(Set<String> sites, boolean areAll) {
    followClock();
    boolean isNew = !all.sites.keySet().containsAll(sites);
    sites.forEach(site -> all.sites.computeIfAbsent(site, name -> new History(all.hour())));
    if ((areAll && all.sites.keySet().retainAll(sites)) || isNew) {
      onChange();
    }
  }

  /** For a counter of the metrics, which must begin at zero with each start. */
  public long bytesSinceStart(String site) {
    History history = all.sites.get(site);
    return history == null ? 0 : history.bytesSinceStart();
  }

  /** As of the last tick. From any thread. */
  public UsageToday today() {
    return today;
  }

  /** Of a site, or with null of the node. A site that has not begun has an empty one. */
  public UsageReport report(@Nullable String site) {
    followClock();
    return site == null
        ? all.node.report(Detail.FULL)
        : all.sites.getOrDefault(site, new History(all.hour())).report(detail());
  }

  public void tick() {
    followClock();
    if (hasChanged) {
      hasChanged = false;
      fitInMemory();
      today = sumUpToday();
    }
    file.saveIfDue(all);
  }

  /** Saves what a restart needs. */
  public void finish() {
    file.save(all);
  }

  long heapBytes() {
    long bytes = all.node.heapBytes();
    for (Map.Entry<String, History> site : all.sites.entrySet()) {
      bytes += site.getKey().length() + site.getValue().heapBytes();
    }
    return bytes;
  }

  private void fitInMemory() {
    long most = Math.min(MOST_HEAP_BYTES, settings.memory().bytes(Share.USAGE));
    // A step up at most quadruples what is kept, so it is not taken back at once.
    if (step > 0 && heapBytes() < most / 4) {
      step--;
    }
    all.node.trim(Detail.FULL);
    all.sites.values().forEach(site -> site.trim(detail()));
    while (heapBytes() > most && step < Detail.STEPS.size() - 1) {
      step++;
      all.sites.values().forEach(site -> site.trim(detail()));
    }
  }

  private UsageToday sumUpToday() {
    Map<String, Served> sites = new HashMap<>();
    all.sites.forEach((name, history) -> sites.put(name, history.today()));
    return new UsageToday(all.node.today(), Map.copyOf(sites));
  }

  private void followClock() {
    int now = hourOf(clock);
    if (now != all.hour()) {
      all.moveTo(now);
      onChange();
    }
  }

  private void onChange() {
    hasChanged = true;
    file.onChange();
  }

  private Detail detail() {
    return Detail.STEPS.get(step);
  }

  private static int hourOf(InstantSource clock) {
    return (int) TimeUnit.MILLISECONDS.toHours(clock.millis());
  }
}
