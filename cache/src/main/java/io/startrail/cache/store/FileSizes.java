package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.run.Loop;
import io.startrail.common.Lru;
import io.startrail.dag.Link;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Measures how large files and directories are, and how much of each is held. The catalogue only
 * estimates that: a link's size counts identical files as often as they occur, and a directory
 * inside another is not credited with its files. One {@link SizeWalk} runs at a time, and the
 * estimate stands for what cannot be measured in time.
 */
public final class FileSizes {
  /** Hears of each link, once, that leads from a held block to one that is not held. */
  @FunctionalInterface
  public interface Missing {
    void onMissing(Cid parent, Link link);
  }

  private static final long TIME_FOR_A_QUESTION = Duration.ofSeconds(2).toNanos();
  private static final int MOST_QUESTIONS = 64;
  private static final int REMEMBERED = 256;

  /** A result stands this many times as long as it took, so a page that polls costs little. */
  private static final int REST = 20;

  private record Result(SizeWalk.@Nullable Total total, long standsUntil) {}

  private record Question(
      List<CachedFile> estimates,
      List<CachedFile> measured,
      long deadline,
      @Nullable Missing missing,
      Consumer<List<CachedFile>> done) {}

  private final Loop loop;
  private final Store store;
  private final long seed;
  private final Queue<Question> questions = new ArrayDeque<>();
  private final Map<Cid, Result> results = new Lru<>(REMEMBERED);

  public FileSizes(Loop loop, Store store, long seed) {
    this.loop = loop;
    this.store = store;
    this.seed = seed;
  }

  /** Gives the files in the same order. May call back at once. */
  public void measure(List<CachedFile> estimates, Consumer<List<CachedFile>> done) {
    ask(estimates, null, done);
  }

  /** As {@link #measure}, without relying on an earlier result. */
  public void measureAnew(CachedFile estimate, Missing missing, Consumer<CachedFile> done) {
    ask(List.of(estimate), missing, files -> done.accept(files.get(0)));
  }

  private void ask(
      List<CachedFile> estimates, @Nullable Missing missing, Consumer<List<CachedFile>> done) {
    if (questions.size() == MOST_QUESTIONS) {
      done.accept(estimates);
      return;
    }
    questions.add(
        new Question(
            estimates, new ArrayList<>(), loop.now() + TIME_FOR_A_QUESTION, missing, done));
    if (questions.size() == 1) {
      proceed();
    }
  }

  private void proceed() {
    Question question = questions.element();
    while (question.measured.size() < question.estimates.size()) {
      CachedFile file = question.estimates.get(question.measured.size());
      Result known = question.missing == null ? results.get(file.root()) : null;
      if (store.find(file.root().multihash()) == null) {
        question.measured.add(file);
      } else if (known != null && loop.now() < known.standsUntil) {
        question.measured.add(corrected(file, known.total));
      } else {
        walk(question, file);
        return;
      }
    }
    questions.remove();
    if (!questions.isEmpty()) {
      loop.post(this::proceed);
    }
    question.done.accept(question.measured);
  }

  private void walk(Question question, CachedFile file) {
    long began = loop.now();
    Consumer<SizeWalk.@Nullable Total> done =
        total -> {
          results.put(file.root(), new Result(total, loop.now() + REST * (loop.now() - began)));
          question.measured.add(corrected(file, total));
          loop.post(this::proceed);
        };
    Missing missing = question.missing == null ? (parent, link) -> {} : question.missing;
    new SizeWalk(loop, store, seed, question.deadline, missing, done).start(file.root());
  }

  private static CachedFile corrected(CachedFile file, SizeWalk.@Nullable Total total) {
    return total == null
        ? file
        : file.withSizes(total.size(), total.heldBytes(), total.heldBlocks());
  }
}
