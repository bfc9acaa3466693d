package io.startrail.cache.index;

import io.startrail.addresses.IpText;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.LastRead;
import io.startrail.cache.settings.Settings;
import io.startrail.common.Lru;
import java.net.InetAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last few readers of the files that were read last. It outlasts a file's eviction. */
public final class RecentReaders {
  private static final int READERS_OF_A_FILE = 5;

  /** What a file takes with all its readers. */
  private static final int BYTES_PER_FILE = 1024;

  private record Visit(PeerId reader, @Nullable InetAddress httpClient, long time) {}

  /** The newest first. */
  private final Map<Multihash, List<Visit>> byFile;

  /** It takes at most a sixteenth of the tables' memory. */
  public RecentReaders(Settings settings) {
    long bytes = MemoryBudget.of(settings).bytes(Share.TABLES) / 16;
    byFile = new Lru<>((int) Math.max(16, Math.min(2048, bytes / BYTES_PER_FILE)));
  }

  public void add(HeldBlock block, PeerId reader, @Nullable InetAddress httpClient, long now) {
    Visit visit = new Visit(reader, httpClient, now);
    for (HeldFile file : block.filesAndRoots()) {
      List<Visit> visits =
          byFile.computeIfAbsent(file.key(), key -> new ArrayList<>(READERS_OF_A_FILE));
      visits.removeIf(earlier -> earlier.reader.equals(reader));
      if (visits.size() == READERS_OF_A_FILE) {
        visits.remove(READERS_OF_A_FILE - 1);
      }
      visits.add(0, visit);
    }
  }

  /** The newest first. */
  public List<LastRead> of(Multihash file, long now) {
    Instant clock = Instant.now();
    List<LastRead> reads = new ArrayList<>();
    for (Visit visit : byFile.getOrDefault(file, List.of())) {
      InetAddress client = visit.httpClient;
      String reader = client == null ? visit.reader.toString() : IpText.format(client);
      reads.add(new LastRead(reader, client != null, clock.minusNanos(now - visit.time)));
    }
    return reads;
  }
}
