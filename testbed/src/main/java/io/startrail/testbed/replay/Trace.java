package io.startrail.testbed.replay;

import java.util.List;

/** Requests in time order, from time zero. Keys and peers are numbered from zero. */
record Trace(List<Request> requests, int keys, boolean hasSizes) {
  record Request(long nanos, int peer, int key, int size) {}
}
