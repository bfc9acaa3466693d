package io.startrail.gateway;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How files of one media type begin. Each byte of a file is matched as one character. */
record Signature(Pattern start, String type) {
  Signature(String start, String type) {
    this(Pattern.compile(start, Pattern.DOTALL), type);
  }

  /** The type of the first signature that matches, or null. */
  static @Nullable String typeOf(String start, List<Signature> signatures) {
    for (Signature signature : signatures) {
      if (signature.start.matcher(start).lookingAt()) {
        return signature.type;
      }
    }
    return null;
  }
}
