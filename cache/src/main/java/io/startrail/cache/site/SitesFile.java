package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.common.Lru;
import io.startrail.names.ContentPath;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The file {@code sites}: a {@link SavedSite} a line. A site that leaves the config stays in it for
 * a while, so that a start with a broken config loses nothing.
 */
final class SitesFile {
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
    for (String line : new String(bytes == null ? new byte[0] : bytes, UTF_8).lines().toList()) {
      try {
        SavedSite site = SavedSite.parse(line);
        sites.put(site.name(), site);
      } catch (IllegalArgumentException e) {
        log.info("the saved site " + Messages.quote(line) + " is damaged: " + e.getMessage());
      }
    }
    loaded = true;
    loop.tickBy(loop.now());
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
