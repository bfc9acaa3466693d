package io.startrail.retrieval;

import io.startrail.dag.CarReader;
import io.startrail.retrieval.client.Body;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Passes a CAR's blocks on as they arrive. Its value is their number. */
final class CarBody implements Body<Long> {
  private final Retrieval.BlockSink sink;
  private final List<CarReader.Section> arrived = new ArrayList<>();
  private final CarReader reader = new CarReader(arrived::add);
  private CompletableFuture<?> taken = CompletableFuture.completedFuture(null);
  private long blocks;

  CarBody(Retrieval.BlockSink sink) {
    this.sink = sink;
  }

  @Override
  public void begin(Head head) {}

  @Override
  public CompletableFuture<?> take(ByteBuffer piece) {
    reader.read(piece);
    if (arrived.isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    List<CarReader.Section> batch = List.copyOf(arrived);
    arrived.clear();
    blocks += batch.size();
    taken = sink.take(batch);
    return taken;
  }

  @Override
  public int bytesNeeded() {
    // While the sink makes it wait, other requests may need the memory to get the sink going.
    return taken.isDone() ? reader.sectionBytes() : 0;
  }

  @Override
  public Long end() {
    reader.finish();
    return blocks;
  }
}
