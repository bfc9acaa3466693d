package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.common.Lru;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The file {@code sites}: a {@link SavedSite} a line. A site that leaves the config stays in it for
 * a while, so that a start with a broken config loses nothing.
 */
public final class SitesFile {
  private static final String NAME = "sites";
  private static final int MOST_SITES = 2048;
  private static final int MOST_BYTES = 16 << 20;
  private static final long RETRY = TimeUnit.SECONDS.toNanos(5);

  private final Loop loop;
  private final CacheLog log;
  private final StateFiles files;
  private final Map<ContentPath, SavedSite> sites = new Lru<>(MOST_SITES);
  private boolean loading;
  private boolean loaded;
  private boolean dirty;
  private boolean timesChanged;
  private long nextWrite;
  private @Nullable String problem;

  SitesFile(Loop loop, CacheLog log, StateFiles files) {
    this.loop = loop;
    this.log = log;
    this.files = files;
  }

  /** The version that is served of each name, without a running cache. */
  public static Map<ContentPath, Target> servedIn(Path directory) throws IOException {
    Map<ContentPath, Target> served = new HashMap<>();
    for (SavedSite site :
        parse(StateFiles.readNow(directory.resolve(NAME), MOST_BYTES), damage -> {})) {
      Target version = site.current() == null ? site.next() : site.current();
      if (version != null) {
        served.put(site.name(), version);
      }
    }
    return served;
  }

  boolean isLoaded() {
    return loaded;
  }

  @Nullable String problem() {
    return problem;
  }

  SavedSite get(ContentPath name) {
    return sites.getOrDefault(name, SavedSite.blank(name));
  }

  Stream<SavedSite> all() {
    return sites.values().stream();
  }

  /** If only the time of the last lookup has changed, that waits for the next write. */
  void put(SavedSite site) {
    SavedSite earlier = get(site.name());
    if (!earlier.equals(site)) {
      sites.put(site.name(), site);
      timesChanged = true;
      dirty |= !earlier.withoutTime().equals(site.withoutTime());
    }
  }

  void tick() {
    if (!loading) {
      loading = true;
      files.read(NAME, MOST_BYTES, this::onRead);
    } else if (dirty && loop.now() >= nextWrite) {
      write();
    }
  }

  void finish() {
    if (dirty || timesChanged) {
      write();
    }
  }

  private void onRead(byte @Nullable [] bytes, @Nullable Throwable failure) {
    if (failure != null) {
      log.info("the sites' saved versions cannot be read: " + Failures.describe(failure));
    }
    parse(bytes, log::info).forEach(site -> sites.put(site.name(), site));
    loaded = true;
    loop.tickBy(loop.now());
  }

  private static List<SavedSite> parse(byte @Nullable [] bytes, Consumer<String> onDamage) {
    List<SavedSite> sound = new ArrayList<>();
    for (String line : new String(bytes == null ? new byte[0] : bytes, UTF_8).lines().toList()) {
      try {
        sound.add(SavedSite.parse(line));
      } catch (IllegalArgumentException e) {
        onDamage.accept(
            "the saved site " + Messages.quote(line) + " is damaged: " + e.getMessage());
      }
    }
    return sound;
  }

  private void write() {
    List<SavedSite> all = List.copyOf(sites.values());
    dirty = false;
    timesChanged = false;
    nextWrite = Long.MAX_VALUE;
    files.write(
        NAME,
        () ->
            all.stream()
                .map(site -> site.toLine() + "\n")
                .collect(Collectors.joining())
                .getBytes(UTF_8),
        (unused, failure) -> {
          dirty |= failure != null;
          nextWrite = loop.now() + (failure == null ? 0 : RETRY);
          problem =
              failure == null
                  ? null
                  : "its version cannot be saved for a restart: "
                      + Messages.escape(Failures.describe(failure));
        });
  }
}
