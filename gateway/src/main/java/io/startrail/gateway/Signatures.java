package io.startrail.gateway;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the first signature in a list that a file matches. */
final class Signatures {
  private static final int BYTE_VALUES = 256;

  /**
   * Trying every pattern took an eighth of a small response's time. Most fail at the first byte.
   */
  private final List<List<Signature>> byFirstByte;

  Signatures(Signature... all) {
    byFirstByte =
        IntStream.range(0, BYTE_VALUES)
            .mapToObj(
                first -> Stream.of(all).filter(each -> each.mayBeginWith((char) first)).toList())
            .toList();
  }

  /** Null if none matches. Each character of the file's start stands for one byte. */
  @Nullable String typeOf(CharSequence start) {
    if (start.isEmpty()) {
      return null;
    }
    for (Signature signature : byFirstByte.get(start.charAt(0))) {
      if (signature.matches(start)) {
        return signature.type();
      }
    }
    return null;
  }
}
