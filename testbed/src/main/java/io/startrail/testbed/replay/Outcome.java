package io.startrail.testbed.replay;

/** What one request came to. A request that causes a fetch is a miss. */
enum Outcome {
  HIT,
  FETCHED,
  PASSED_OVER
}
