package io.startrail.testbed.replay;

/** One request of a log, as text. The size is 0 where the log gives none. */
record Row(long nanos, String peer, String target, int size) {}
