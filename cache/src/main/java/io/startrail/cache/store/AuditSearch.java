package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the last time that a block was cached or removed, by reading the audit log backwards. One
 * search runs at a time, on a reading thread, so that the other thread is left to the readers.
 */
final class AuditSearch {
  /** Of each file. With the default AuditLogMax a file has a quarter of this. */
  private static final long MOST_BYTES = 32 << 20;

  /** A longer line is passed over. */
  private static final int CHUNK_BYTES = 128 << 10;

  private record Question(Set<Multihash> keys, Consumer<@Nullable Decision> done) {}

  private final Disk disk;
  private final Supplier<List<Path>> files;
  private final Queue<Question> questions = new ArrayDeque<>();

  AuditSearch(Disk disk, Supplier<List<Path>> newestFirst) {
    this.disk = disk;
    this.files = newestFirst;
  }

  static boolean isChangeOf(Decision decision, Set<Multihash> keys) {
    return decision.action() != Decision.Action.WOULD_CACHE && keys.contains(decision.key());
  }

  /** Gives null if the log has none, or cannot be read. The caller bounds its open searches. */
  void find(Set<Multihash> keys, Consumer<@Nullable Decision> done) {
    questions.add(new Question(keys, done));
    if (questions.size() == 1) {
      begin(keys);
    }
  }

  private void begin(Set<Multihash> keys) {
    disk.<Decision>query(
        () -> search(keys),
        (found, unreadable) -> {
          Question answered = questions.remove();
          if (!questions.isEmpty()) {
            begin(questions.element().keys);
          }
          answered.done.accept(found);
        });
  }

  private @Nullable Decision search(Set<Multihash> keys) throws IOException {
    for (Path path : files.get()) {
      try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
        Decision found = search(file, keys);
        if (found != null) {
          return found;
        }
      } catch (FileNotFoundException e) {
        // It has just been moved to the next file.
      }
    }
    return null;
  }

  private static @Nullable Decision search(RandomAccessFile file, Set<Multihash> keys)
      throws IOException {
    List<String> marks = keys.stream().map(AuditLine::markOf).toList();
    Predicate<String> isMarked = text -> marks.stream().anyMatch(text::contains);
    byte[] chunk = new byte[CHUNK_BYTES];
    long end = file.length();
    long floor = Math.max(0, end - MOST_BYTES);
    while (end > floor) {
      long start = Math.max(floor, end - CHUNK_BYTES);
      int length = (int) (end - start);
      file.seek(start);
      file.readFully(chunk, 0, length);
      String text = new String(chunk, 0, length, StandardCharsets.ISO_8859_1);
      // The chunk may begin within a line, which is then left to the next chunk.
      int firstLine = start == floor ? 0 : text.indexOf('\n') + 1;
      if (isMarked.test(text)) {
        Optional<Decision> last =
            text.substring(firstLine)
                .lines()
                .filter(isMarked)
                .flatMap(line -> Stream.ofNullable(AuditLine.parse(line)))
                .filter(decision -> isChangeOf(decision, keys))
                .reduce((earlier, later) -> later);
        if (last.isPresent()) {
          return last.get();
        }
      }
      end = firstLine == length ? start : start + firstLine;
    }
    return null;
  }
}
