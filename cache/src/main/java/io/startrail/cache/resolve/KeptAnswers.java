package io.startrail.cache.resolve;

import io.startrail.cache.run.Ticker;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The latest answer for each name, until its TTL has passed. Failures have room of their own, so
 * that a flood of made-up names does not push out the real ones. Thread-safe.
 */
final class KeptAnswers {
  private record Kept(NameAnswer<Link> answer, long until, int bytes) {}

  /** Answers of a bounded size together, of which the least recently used goes first. */
  private static final class Shelf {
    final Map<Name, Kept> entries = new LinkedHashMap<>(16, 0.75f, true);
    long bytes;

    void remove(Name name) {
      Kept removed = entries.remove(name);
      bytes -= removed == null ? 0 : removed.bytes;
    }

    void add(Name name, Kept kept, int mostBytes) {
      entries.put(name, kept);
      bytes += kept.bytes;
      for (Iterator<Kept> oldest = entries.values().iterator(); bytes > mostBytes; ) {
        bytes -= oldest.next().bytes;
        oldest.remove();
      }
    }
  }

  private static final int BYTES_PER_ENTRY = 640;
  private static final int BYTES_PER_SEGMENT = 56;

  private final Ticker ticker;
  private final InstantSource clock;
  private final int bytesPerShelf;
  private final Shelf found = new Shelf();
  private final Shelf failed = new Shelf();

  KeptAnswers(Ticker ticker, InstantSource clock, int mostBytes) {
    this.ticker = ticker;
    this.clock = clock;
    bytesPerShelf = mostBytes / 2;
  }

  synchronized void put(Name name, NameAnswer<Link> answer) {
    found.remove(name);
    failed.remove(name);
    Kept kept = new Kept(answer, ticker.nanos() + answer.ttl().toNanos(), sizeOf(answer));
    (answer.value() == null ? failed : found).add(name, kept, bytesPerShelf);
  }

  /** The answer with the TTL that it has left, or null if it has none. */
  synchronized @Nullable NameAnswer<Link> fresh(Name name) {
    Kept kept = found.entries.getOrDefault(name, failed.entries.get(name));
    long nanosLeft = kept == null ? 0 : kept.until - ticker.nanos();
    if (kept == null || nanosLeft <= 0) {
      return null;
    }
    // Rounded up, so that a new answer has the TTL that its publisher gave it.
    Duration left = Duration.ofSeconds(Duration.ofNanos(nanosLeft - 1).toSeconds() + 1);
    NameAnswer<Link> answer = kept.answer;
    IpnsRecord record = recordIn(kept);
    if (record == null) {
      return new NameAnswer<>(answer.status(), answer.value(), left, answer.reason());
    }
    Instant now = clock.instant();
    return record.isValidAt(now) ? Link.of(record, left, now) : null;
  }

  /** A record outlasts its TTL here, so that an older one cannot roll the name back. */
  synchronized @Nullable IpnsRecord unexpiredRecord(Name.Key key) {
    IpnsRecord record = recordIn(found.entries.get(key));
    return record != null && record.isValidAt(clock.instant()) ? record : null;
  }

  private static @Nullable IpnsRecord recordIn(@Nullable Kept kept) {
    Link link = kept == null ? null : kept.answer.value();
    return link == null ? null : link.record();
  }

  private static int sizeOf(NameAnswer<Link> answer) {
    int bytes = BYTES_PER_ENTRY + 2 * answer.reason().length();
    Link link = answer.value();
    if (link != null) {
      IpnsRecord record = link.record();
      bytes += record == null ? 0 : record.toBytes().length;
      for (String segment : link.target().segments()) {
        bytes += BYTES_PER_SEGMENT + 2 * segment.length();
      }
    }
    return bytes;
  }
}
