package io.startrail.agent.http;

import java.nio.ByteBuffer;
import java.util.Objects;

/** Any bytes give a request, a refusal or a wait, and the same one however they are cut up. */
public final class RequestReaderFuzzer {
  private RequestReaderFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    Object whole = outcome(input, input.length);
    if (!Objects.equals(whole, outcome(input, 1))) {
      throw new AssertionError("the outcome depends on how the input is cut");
    }
    if (whole instanceof Request request
        && request.headers().values().stream()
            .anyMatch(v -> v.contains("\r") || v.contains("\n"))) {
      throw new AssertionError("a header holds a line break");
    }
  }

  /** The request, the status of its refusal, or null. */
  static Object outcome(byte[] input, int pieceSize) {
    RequestReader reader = new RequestReader();
    Request request = null;
    try {
      for (int at = 0; at < input.length && request == null; at += pieceSize) {
        request = reader.read(ByteBuffer.wrap(input, at, Math.min(pieceSize, input.length - at)));
      }
      return request;
    } catch (BadRequest e) {
      return e.status();
    }
  }
}
