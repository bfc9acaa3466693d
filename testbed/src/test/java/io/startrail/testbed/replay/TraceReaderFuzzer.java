package io.startrail.testbed.replay;

import io.startrail.testbed.replay.Trace.Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/** Any bytes give a well-formed trace, or one line that says what is wrong. */
public final class TraceReaderFuzzer {
  private TraceReaderFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    try {
      Trace trace = TraceReader.read(new ByteArrayInputStream(data), false);
      long previous = 0;
      for (Request request : trace.requests()) {
        if (request.nanos() < previous || request.key() >= trace.keys() || request.size() < 0) {
          throw new AssertionError(request);
        }
        previous = request.nanos();
      }
    } catch (BadTraceException | IOException refused) {
      if (refused.getMessage().chars().anyMatch(Character::isISOControl)) {
        throw new AssertionError("a control character in the message", refused);
      }
    }
  }
}
