package io.startrail.cache.usage;

import io.startrail.cache.report.UsageReport.PathReads;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the reads of a bounded number of paths, and keeps the most read however many others come.
 *
 * <p>A full table drops its least read quarter. A path that enters after that may be one of those,
 * so it is ranked as if it had as many reads as the best of them. That lets a new favourite stay
 * long enough to show itself. Only the reads that were really seen are reported.
 */
final class TopPaths {
  static final int LONGEST_PATH = 200;

  private static final int EMPTY_BYTES = 96;
  private static final int ENTRY_BYTES = 120;

  private static final class Reads {
    final String path;

    /** How many earlier reads it may have had. */
    final long unseen;

    long bitswap;
    long http;

    Reads(String path, long unseen) {
      this.path = path;
      this.unseen = unseen;
    }

    long atMost() {
      return unseen + bitswap + http;
    }
  }

  private Map<String, Reads> byPath = new HashMap<>();
  private long mostOfAnyDropped;
  private long pathChars;

  void add(String path, Protocol protocol, int mostPaths) {
    String kept = shortened(path);
    Reads reads = byPath.get(kept);
    if (reads == null) {
      if (byPath.size() >= mostPaths) {
        keepAtMost(mostPaths * 3 / 4);
      }
      reads = put(new Reads(kept, mostOfAnyDropped));
    }
    switch (protocol) {
      case BITSWAP -> reads.bitswap++;
      case HTTP -> reads.http++;
    }
  }

  void keepAtMost(int paths) {
    if (byPath.size() > paths) {
      List<Reads> ranked = new ArrayList<>(byPath.values());
      ranked.sort(Comparator.comparingLong(Reads::atMost).reversed());
      mostOfAnyDropped = Math.max(mostOfAnyDropped, ranked.get(paths).atMost());
      // A new map, as a map's table never shrinks.
      byPath = new HashMap<>();
      pathChars = 0;
      ranked.subList(0, paths).forEach(this::put);
    }
  }

  List<PathReads> mostRead(int limit) {
    return byPath.values().stream()
        .map(reads -> new PathReads(reads.path, reads.bitswap, reads.http, reads.unseen == 0))
        .sorted(
            Comparator.comparingLong((PathReads reads) -> reads.bitswap() + reads.http())
                .reversed()
                .thenComparing(PathReads::path))
        .limit(limit)
        .toList();
  }

  long heapBytes() {
    return EMPTY_BYTES + (long) byPath.size() * ENTRY_BYTES + pathChars * Character.BYTES;
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeLong(mostOfAnyDropped);
    out.writeShort(byPath.size());
    for (Reads reads : byPath.values()) {
      out.writeUTF(reads.path);
      out.writeLong(reads.unseen);
      out.writeLong(reads.bitswap);
      out.writeLong(reads.http);
    }
  }

  void readFrom(DataInput in) throws IOException {
    mostOfAnyDropped = in.readLong();
    for (int left = in.readUnsignedShort(); left > 0; left--) {
      Reads reads = put(new Reads(shortened(in.readUTF()), in.readLong()));
      reads.bitswap = in.readLong();
      reads.http = in.readLong();
    }
  }

  private Reads put(Reads reads) {
    byPath.put(reads.path, reads);
    pathChars += reads.path.length();
    return reads;
  }

  private static String shortened(String path) {
    if (path.length() <= LONGEST_PATH) {
      return path;
    }
    int end = LONGEST_PATH - 1;
    return path.substring(0, Character.isLowSurrogate(path.charAt(end)) ? end - 1 : end) + "…";
  }
}
