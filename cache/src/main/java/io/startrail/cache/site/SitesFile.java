package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Messages;
import io.startrail.names.ContentPath;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The file {@code sites}: a {@link SavedSite} a line. A site that leaves the config stays in it for
 * a while, so that a start with a broken config loses nothing.
 */
final class SitesFile {
  private static final String NAME = "sites";
  private static final int MOST_SITES = 512;
  private static final int MOST_BYTES = 16 << 20;
  private static final long RETRY = TimeUnit.SECONDS.toNanos(5);

  private final Context context;
  private final StateFiles files;
  private final Map<ContentPath, SavedSite> sites = new Lru<>(MOST_SITES);
  private boolean loading;
  private boolean loaded;
  private boolean dirty;
  private boolean timesChanged;
  private long nextWrite;
  private @Nullable String problem;

  SitesFile(Context context, StateFiles files) {
    this.context = context;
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

  /** A new time alone is not worth a synced write, and waits for the next one. */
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
    } else if (dirty && context.now() >= nextWrite) {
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
      context.log.accept("the sites' saved versions cannot be read: " + Lookups.cause(failure));
    }
    for (String line : new String(bytes == null ? new byte[0] : bytes, UTF_8).lines().toList()) {
      try {
        SavedSite site = SavedSite.parse(line);
        sites.put(site.name(), site);
      } catch (IllegalArgumentException e) {
        context.log.accept(
            "the saved site " + Messages.quote(line) + " is damaged: " + e.getMessage());
      }
    }
    loaded = true;
    context.loop.tickBy(context.now());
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
          nextWrite = context.now() + (failure == null ? 0 : RETRY);
          problem =
              failure == null
                  ? null
                  : "its version cannot be saved for a restart: "
                      + Messages.escape(Lookups.cause(failure));
        });
  }
}
