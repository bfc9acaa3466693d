package io.startrail.cache.report;

import java.util.Locale;

/** The gauge metrics that a cache keeps current. */
public enum Gauge {
  CACHE_BLOCKS("Blocks in the cache."),
  CACHE_BYTES("Bytes in the cache."),
  CACHE_DISK_BYTES("What the cached blocks take on disk, which is what the cap counts."),
  PINNED_BLOCKS("Blocks pinned for demand, a site or an upload."),
  PINNED_BYTES("Bytes of those blocks."),
  UPLOAD_PINS("Publishers' pins, with each kept version of an own site."),
  UPLOAD_DISK_BYTES("What the uploads' blocks take on disk."),
  STORAGE_MAX_BYTES("The storage cap."),
  PIN_WATERMARK_BYTES("Where pinning stops."),
  ACTIVE_FETCHES("Fetches under way."),
  QUEUED_FETCHES("Fetches waiting to start."),
  QUEUED_PROVIDES("Announcements waiting to start."),
  WAITING_WANTS("Open wants of peers, for blocks that the cache lacks."),
  PROJECTED_BLOCKS("Blocks that an observing cache would hold."),
  PROJECTED_BYTES("Bytes that an observing cache would hold, at 256 KiB a block."),
  CACHE_LOADED("1 once the blocks on disk are indexed."),
  DISK_PAUSED("1 while a full or failing disk pauses caching.");

  private final String help;

  Gauge(String help) {
    this.help = help;
  }

  public String metricName() {
    return "startrail_" + name().toLowerCase(Locale.ROOT);
  }

  public String help() {
    return help;
  }
}
