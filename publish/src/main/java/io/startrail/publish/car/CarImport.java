package io.startrail.publish.car;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.upload.api.Upload;
import io.startrail.common.Futures;
import io.startrail.dag.CarReader;
import io.startrail.dag.WrongBytesException;
import io.startrail.http.HttpError;
import io.startrail.http.RequestBody;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one batch of verified blocks while the last is written. Each batch has a lease of memory
 * before it is read. One that needs more first hands on what it has, so no two uploads can wait for
 * each other. All of it runs on one executor.
 */
public final class CarImport {
  /** The objects around a block's bytes. With the slices, it keeps a batch to one call's count. */
  private static final int BLOCK_OVERHEAD = 256;

  /** How far the reading may get before the lease is looked at again. */
  private static final int SLICE_BYTES = 4 << 10;

  private static final int MOST_ROOTS = 512;

  private final RequestBody body;
  private final Framing framing;
  private final Upload upload;
  private final UploadMemory memory;
  private final Executor executor;
  private final Runnable checkToken;
  private final CompletableFuture<Imported> result = new CompletableFuture<>();
  private final Cars cars = new Cars();

  private ByteBuffer piece = ByteBuffer.allocate(0);
  private List<CarReader.Section> batch = new ArrayList<>();
  private long batchBytes;
  private UploadMemory.Lease lease;
  private CompletableFuture<?> lastWrite = CompletableFuture.completedFuture(null);

  private CarImport(
      RequestBody body,
      Framing framing,
      Upload upload,
      UploadMemory memory,
      Executor executor,
      Runnable checkToken) {
    this.body = body;
    this.framing = framing;
    this.upload = upload;
    this.memory = memory;
    this.executor = executor;
    this.checkToken = checkToken;
    lease = memory.ask(0);
  }

  /**
   * If the result fails, or is made to, the reading stops and the upload is closed.
   *
   * @param checkToken throws to end the import. It runs before each batch and at the end
   */
  public static CompletableFuture<Imported> start(
      RequestBody body,
      Framing framing,
      Upload upload,
      UploadMemory memory,
      Executor executor,
      Runnable checkToken) {
    CarImport reading = new CarImport(body, framing, upload, memory, executor, checkToken);
    Futures.when(reading.result, done -> {}, failure -> reading.abandon());
    reading.then(reading.lastWrite, nothing -> reading.nextBatch());
    return reading.result;
  }

  private void read() {
    while (piece.hasRemaining()) {
      if (batchBytes + cars.file.sectionBytes() > lease.bytes) {
        then(lastWrite, written -> nextBatch());
        return;
      }
      int count = Math.min(SLICE_BYTES, piece.remaining());
      framing.read(piece.slice(piece.position(), count), cars);
      piece.position(piece.position() + count);
    }
    then(body.next(), this::take);
  }

  private void take(@Nullable ByteBuffer next) {
    if (next == null) {
      framing.finish(cars);
      then(lastWrite, written -> finish());
    } else {
      piece = next;
      read();
    }
  }

  private void nextBatch() {
    write();
    askForMemory(Math.max(UploadMemory.BATCH_BYTES, cars.file.sectionBytes()));
    then(lease.granted, granted -> read());
  }

  private void finish() {
    write();
    then(
        lastWrite,
        written -> {
          checkToken.run();
          result.complete(new Imported(List.copyOf(cars.roots), cars.blocks, cars.bytes));
        });
  }

  private void write() {
    if (batch.isEmpty()) {
      lease.giveBack();
      return;
    }
    checkToken.run();
    lastWrite = upload.add(batch);
    batch = new ArrayList<>();
    batchBytes = 0;
    Futures.after(lastWrite, lease::giveBack);
    // At once, and not when the next batch is full.
    Futures.when(lastWrite, written -> {}, result::completeExceptionally);
  }

  private synchronized void askForMemory(long bytes) {
    if (!result.isDone()) {
      lease = memory.ask(bytes);
    }
  }

  /** On any thread, since the executor may have stopped. */
  private void abandon() {
    synchronized (this) {
      lease.giveBack();
    }
    upload.close();
  }

  private <T extends @Nullable Object> void then(CompletableFuture<T> awaited, Consumer<T> step) {
    Futures.when(
        awaited,
        value -> executor.execute(() -> run(() -> step.accept(value))),
        result::completeExceptionally);
  }

  private void run(Runnable step) {
    try {
      if (!result.isDone()) {
        step.run();
      }
    } catch (MalformedException | WrongBytesException e) {
      result.completeExceptionally(new HttpError(400, "import failed: " + e.getMessage()));
    } catch (RuntimeException | Error e) {
      result.completeExceptionally(e);
    }
  }

  /** The body's files, each of which is a CAR. */
  private final class Cars implements Framing.Sink {
    final Set<Cid> roots = new LinkedHashSet<>();
    CarFile file = new CarFile(this::onBlock);
    long blocks;
    long bytes;

    @Override
    public void read(ByteBuffer more) {
      file.read(more);
    }

    @Override
    public void endFile() {
      roots.addAll(file.finish());
      file = new CarFile(this::onBlock);
      if (roots.size() > MOST_ROOTS) {
        throw new MalformedException("there are over " + MOST_ROOTS + " roots");
      }
    }

    private void onBlock(CarReader.Section block) {
      batch.add(block);
      batchBytes += block.data().length + BLOCK_OVERHEAD;
      blocks++;
      bytes += block.data().length;
    }
  }
}
