package io.startrail.cache.usage;

import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Carries the histories over a restart. A crash loses at most their last minute. */
final class UsageFile {
  private static final String NAME = "usage";
  private static final int MOST_BYTES = 8 << 20;
  private static final long BETWEEN_SAVES = Duration.ofMinutes(1).toNanos();

  private final Loop loop;
  private final CacheLog log;
  private final StateFiles files;
  private boolean isBehind;
  private boolean isWriting;
  private boolean isFailing;
  private long nextSave = BETWEEN_SAVES;

  UsageFile(Loop loop, CacheLog log, StateFiles files) {
    this.loop = loop;
    this.log = log;
    this.files = files;
  }

  /** On the caller's thread. Null if there is no file, or none that can be read. */
  @Nullable Histories load() {
    try {
      byte[] bytes = files.readNow(NAME, MOST_BYTES);
      return bytes == null ? null : Histories.decode(bytes);
    } catch (IOException e) {
      log.info("the usage history cannot be read, and starts afresh: " + Failures.describe(e));
      return null;
    }
  }

  void onChange() {
    isBehind = true;
  }

  void saveIfDue(Histories all) {
    if (!isWriting && loop.now() >= nextSave) {
      save(all);
    }
  }

  void save(Histories all) {
    if (!isBehind) {
      return;
    }
    isBehind = false;
    isWriting = true;
    nextSave = loop.now() + BETWEEN_SAVES;
    files.writePrivately(NAME, all.encode(), (unused, failure) -> onWritten(failure));
  }

  private void onWritten(@Nullable Throwable failure) {
    if (failure != null && !isFailing) {
      log.info("the usage history cannot be saved: " + Failures.describe(failure));
    }
    isWriting = false;
    isFailing = failure != null;
    isBehind |= isFailing;
  }
}
