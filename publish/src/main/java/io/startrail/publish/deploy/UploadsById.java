package io.startrail.publish.deploy;

import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.http.HttpError;
import io.startrail.publish.Caller;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The uploads that are between requests, or in one. Each is its caller's alone. Thread-safe. */
final class UploadsById {
  /** Above the cache's own bounds, which also keep one owner from taking every place. */
  static final int MOST = 32;

  /** By then the cache has closed the upload itself. */
  static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  static final class Entry {
    final String id = UUID.randomUUID().toString();
    final Upload upload;
    final @Nullable SiteLabel site;
    private final String owner;
    private boolean isInUse;
    private long lastUsedNanos;

    private Entry(Upload upload, @Nullable SiteLabel site, String owner, long nowNanos) {
      this.upload = upload;
      this.site = site;
      this.owner = owner;
      lastUsedNanos = nowNanos;
    }
  }

  private final Map<String, Entry> entries = new HashMap<>();
  private final LongSupplier nanos;

  UploadsById(LongSupplier nanos) {
    this.nanos = nanos;
  }

  /** If too many are open, it closes this one and throws {@link HttpError}. */
  synchronized Entry add(Caller caller, @Nullable SiteLabel site, Upload upload) {
    entries.values().stream().filter(this::isAbandoned).toList().forEach(this::close);
    if (entries.size() == MOST) {
      upload.close();
      throw new HttpError(429, "too many uploads are open; try again when one has ended");
    }
    Entry entry = new Entry(upload, site, caller.owner().name(), nanos.getAsLong());
    entries.put(entry.id, entry);
    return entry;
  }

  /** Another caller's upload gets the same answer as one that never was. */
  synchronized Entry find(String id, Caller caller) {
    Entry entry = entries.get(id);
    if (entry == null
        || !entry.owner.equals(caller.owner().name())
        || !caller.mayDeploy(entry.site)) {
      throw new HttpError(404, "there is no such upload; it may have failed, or paused too long");
    }
    return entry;
  }

  /** An upload takes one call at a time, so it must be given back or closed. */
  synchronized Entry take(String id, Caller caller) {
    Entry entry = find(id, caller);
    if (entry.isInUse) {
      throw new HttpError(409, "the upload's last request has not been answered yet");
    }
    entry.isInUse = true;
    return entry;
  }

  synchronized void giveBack(Entry entry) {
    entry.isInUse = false;
    entry.lastUsedNanos = nanos.getAsLong();
  }

  synchronized void close(Entry entry) {
    entries.remove(entry.id);
    entry.upload.close();
  }

  private boolean isAbandoned(Entry entry) {
    return !entry.isInUse && nanos.getAsLong() - entry.lastUsedNanos > LONGEST_PAUSE.toNanos();
  }
}
