package io.startrail.popularity;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The definition of demand: keep every request in the window, and count them when asked. */
final class NaiveWindow {
  private record Request(long key, long peer, long hop) {}

  private final WindowShape shape;
  private final List<Request> requests = new ArrayList<>();

  NaiveWindow(WindowShape shape) {
    this.shape = shape;
  }

  void count(long key, long peer, long now) {
    requests.add(new Request(key, peer, now / shape.hopNanos()));
  }

  long demand(long key, long now) {
    return size(live(now).filter(request -> request.key() == key));
  }

  long traffic(long now) {
    return size(live(now));
  }

  private Stream<Request> live(long now) {
    requests.removeIf(request -> request.hop() <= now / shape.hopNanos() - shape.samples());
    return requests.stream();
  }

  private long size(Stream<Request> some) {
    return shape.distinctPeers()
        ? some.map(request -> List.of(request.key(), request.peer())).distinct().count()
        : some.count();
  }
}
