package io.startrail.cache.store;

import io.startrail.cache.space.Held;
import java.util.List;

/** What a purge removed. */
public record Purged(int blocks, long bytes) {
  static Purged of(List<Held> removed) {
    return new Purged(removed.size(), removed.stream().mapToLong(Held::size).sum());
  }
}
