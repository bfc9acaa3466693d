package io.startrail.gateway;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What files of one media type have at an offset. Each byte is matched as one character. */
record Signature(int offset, Pattern bytes, String type) {
  Signature(String start, String type) {
    this(0, start, type);
  }

  Signature(int offset, String bytes, String type) {
    this(offset, Pattern.compile(bytes, Pattern.DOTALL), type);
  }

  boolean matches(CharSequence start) {
    return start.length() > offset
        && bytes.matcher(start).region(offset, start.length()).lookingAt();
  }

  boolean mayBeginWith(char first) {
    Matcher match = bytes.matcher(String.valueOf(first));
    return offset > 0 || match.lookingAt() || match.hitEnd();
  }
}
