package io.startrail.publish.car;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Mutator;
import io.startrail.bitswap.Varint;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.Upload;
import io.startrail.dag.CarReader;
import io.startrail.http.HttpError;
import io.startrail.http.RequestBody;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CarImportTest {
  private static final int PIECE_BYTES = 32 << 10;
  private static final int MIB = 1 << 20;

  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final Queue<CompletableFuture<Void>> writes = new ArrayDeque<>();
  private final UploadMemory memory = new UploadMemory();
  private Runnable checkToken = () -> {};
  private long bytesRead;
  private long bytesWritten;

  /** An import whose writes end only when the test lets them. */
  private final class Run implements Upload, RequestBody {
    final List<Cid> added = new ArrayList<>();
    final CompletableFuture<Imported> result;
    private final ByteBuffer unsent;
    private CompletableFuture<Void> lastWrite = completedFuture(null);
    boolean isClosed;

    Run(byte[] car) {
      unsent = ByteBuffer.wrap(car);
      result =
          CarImport.start(this, Framing.ONE_CAR, this, memory, tasks::add, () -> checkToken.run());
    }

    @Override
    public CompletableFuture<ByteBuffer> next() {
      ByteBuffer piece = unsent.slice().limit(Math.min(PIECE_BYTES, unsent.remaining()));
      unsent.position(unsent.position() + piece.remaining());
      bytesRead += piece.remaining();
      return completedFuture(piece.hasRemaining() ? piece : null);
    }

    @Override
    public CompletableFuture<Void> add(List<CarReader.Section> blocks) {
      assertThat(lastWrite).isCompleted();
      assertThat(blocks).hasSizeBetween(1, MOST_PER_CALL);
      blocks.forEach(block -> added.add(block.cid()));
      long bytes = blocks.stream().mapToLong(block -> block.data().length).sum();
      CompletableFuture<Void> write = new CompletableFuture<>();
      writes.add(write);
      lastWrite = write.thenRun(() -> bytesWritten += bytes);
      return lastWrite;
    }

    @Override
    public CompletableFuture<List<Presence>> check(List<Cid> blocks) {
      throw new AssertionError("an import asks nothing");
    }

    @Override
    public CompletableFuture<List<Pin>> commit(List<PinRequest> roots) {
      throw new AssertionError("its caller commits");
    }

    @Override
    public void close() {
      isClosed = true;
    }
  }

  @AfterEach
  void allMemoryComesBack() {
    runToEnd();
    assertThat(memory.taken()).isZero();
  }

  @Test
  void addsEveryBlockInOrderFromEitherVersion() {
    List<byte[]> blocks = Cars.blocks(10_000, 8);
    for (byte[] car : List.of(Cars.of(blocks), Cars.version2(Cars.of(blocks)))) {
      Run run = new Run(car);
      runToEnd();
      assertThat(run.result)
          .isCompletedWithValue(new Imported(List.of(Cid.ofRaw(blocks.get(0))), 10_000, 80_000));
      assertThat(run.added).isEqualTo(blocks.stream().map(Cid::ofRaw).toList());
      assertThat(run.isClosed).isFalse();
    }
  }

  @Test
  void readsOneBatchWhileTheLastIsWrittenAndNoMore() {
    Run run = new Run(Cars.of(Cars.blocks(100, 50_000)));
    runTasks();
    assertThat(run.added).hasSize(10);
    assertThat(bytesRead).isBetween(20 * 50_000L, 20 * 50_000L + 2 * PIECE_BYTES);
  }

  @Test
  void uploadsOfTheLargestBlocksShareOneBudgetAndAllEnd() {
    memory.resize(4 * MIB);
    byte[] car = Cars.of(Cars.blocks(3, Block.MAX_BYTES));
    List<Run> runs = Stream.generate(() -> new Run(car)).limit(12).toList();
    for (runTasks(); !writes.isEmpty(); runTasks()) {
      assertThat(bytesRead - bytesWritten).isLessThan(4 * MIB + 12 * 2 * PIECE_BYTES);
      writes.remove().complete(null);
    }
    assertThat(runs).allSatisfy(run -> assertThat(run.result.join().blocks()).isEqualTo(3));
  }

  @Test
  void refusesABadCarWithoutReadingOn() {
    byte[] car = Cars.of(Cars.blocks(100, 50_000));
    byte[] wrong = car.clone();
    wrong[1000]++;
    assertRefused(new Run(wrong), "do not match its hash");
    byte[] huge = car.clone();
    Varint.write(ByteBuffer.wrap(huge).position(1 + car[0]), 1L << 40);
    assertRefused(new Run(huge), "a section of 1099511627776 bytes");
    assertThat(bytesRead).isLessThan(MIB / 4);

    assertRefused(new Run(Arrays.copyOf(car, car.length - 1)), "cut short");
    assertRefused(new Run(new byte[0]), "cut short");
    byte[] version2 = Cars.version2(car);
    assertRefused(new Run(Arrays.copyOf(version2, 60 + 1 + car[0])), "cut short");
  }

  @Test
  void endsWhenAWriteFailsTheTokenIsRevokedOrTheClientLeaves() {
    byte[] car = Cars.of(Cars.blocks(100, 50_000));
    Run full = new Run(car);
    runTasks();
    writes.remove().completeExceptionally(new Refused(Refused.Reason.NO_ROOM, "no room"));
    assertRefused(full, "no room");

    Run left = new Run(car);
    Run waitingForMemory = new Run(car);
    runTasks();
    waitingForMemory.result.cancel(false);
    left.result.cancel(false);
    runToEnd();
    assertThat(left.isClosed && waitingForMemory.isClosed).isTrue();

    Run revoked = new Run(Cars.of(Cars.blocks(1, 10)));
    runTasks();
    checkToken =
        () -> {
          throw new HttpError(401, "revoked");
        };
    assertRefused(revoked, "revoked");
  }

  @Test
  void damagedCarsReadTheSameHoweverTheyAreSplit() {
    byte[] car = Cars.of(Cars.blocks(2, 5));
    Mutator.ofBytes(List.of(car, Cars.version2(car))).run(CarFileFuzzer::accepts);
  }

  private void assertRefused(Run run, String reason) {
    runToEnd();
    assertThatThrownBy(() -> run.result.getNow(null))
        .cause()
        .isInstanceOfAny(HttpError.class, Refused.class)
        .hasMessageContaining(reason);
    assertThat(run.isClosed).isTrue();
  }

  private void runTasks() {
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
  }

  private void runToEnd() {
    for (runTasks(); !writes.isEmpty(); runTasks()) {
      writes.remove().complete(null);
    }
  }
}
