package io.startrail.testbed.replay;

import io.startrail.testbed.replay.Trace.Request;
import java.util.function.Function;

/** How one cache did on a trace. */
record Score(long requests, long hits, long fetches, long hitBytes, long fetchedBytes) {
  /** What a cache did with one request. A request that causes a fetch is a miss. */
  enum Outcome {
    HIT,
    FETCHED,
    PASSED_OVER
  }

  /** Puts each request to the cache once, in order. */
  static Score of(Trace trace, Function<Request, Outcome> cache) {
    long hits = 0;
    long fetches = 0;
    long hitBytes = 0;
    long fetchedBytes = 0;
    for (Request request : trace.requests()) {
      Outcome outcome = cache.apply(request);
      if (outcome == Outcome.HIT) {
        hits++;
        hitBytes += request.size();
      } else if (outcome == Outcome.FETCHED) {
        fetches++;
        fetchedBytes += trace.sizeOf(request.key());
      }
    }
    return new Score(trace.requests().size(), hits, fetches, hitBytes, fetchedBytes);
  }

  double hitRatio() {
    return (double) hits / requests;
  }

  double fetchRatio() {
    return (double) fetches / requests;
  }
}
