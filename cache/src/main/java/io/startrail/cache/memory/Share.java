package io.startrail.cache.memory;

/** What a node's memory is for. The percentages add up to 100. */
public enum Share {
  /** Events and blocks between the hooks and the loop. */
  INBOX(8),
  /** Blocks asked for, or received and not yet written. */
  DOWNLOADS(15),
  /** Blocks being read for a peer, or sent. */
  SENDING(13),
  /** Verified blocks, kept to spare the disk. */
  VERIFIED(6),
  WINDOW(6),
  /** The index of held blocks. */
  INDEX(18),
  /** Which blocks lie below which root. */
  CATALOGUE(9),
  /** Open wants, queues, known peers and the other tables. */
  TABLES(8),
  /** Walks of followed sites, siblings' summaries and announcements. */
  SITES(4),
  /** Readers, bytes and paths over time. */
  USAGE(3),
  /** The host binding's buffers. */
  BINDING(5),
  GATEWAY(5);

  final int percent;

  Share(int percent) {
    this.percent = percent;
  }
}
