package io.startrail.cache.deny;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * Splits text at LF, CRLF or CR. Unlike BufferedReader, it never holds more than a line's limit.
 */
final class Lines {
  /** The specification's 2 MiB includes the line break. */
  static final int MAX_CHARS = (2 << 20) - 1;

  /** The text of a line that is too long is empty. */
  record Line(long number, String text, boolean tooLong, boolean terminated) {}

  private final Reader reader;
  private final char[] buffer = new char[1 << 14];
  private final StringBuilder text = new StringBuilder();
  private int position;
  private int end;
  private long number;
  private boolean afterReturn;

  Lines(Reader reader) {
    this.reader = reader;
  }

  @Nullable Line next() throws IOException {
    text.setLength(0);
    long length = 0;
    while (fill()) {
      boolean skip = afterReturn && buffer[position] == '\n';
      afterReturn = false;
      int start = skip ? ++position : position;
      while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
        position++;
      }
      length += position - start;
      if (length <= MAX_CHARS) {
        text.append(buffer, start, position - start);
      }
      if (position < end) {
        afterReturn = buffer[position++] == '\r';
        return line(length, true);
      }
    }
    return length == 0 ? null : line(length, false);
  }

  private Line line(long length, boolean terminated) {
    boolean tooLong = length > MAX_CHARS;
    return new Line(++number, tooLong ? "" : text.toString(), tooLong, terminated);
  }

  private boolean fill() throws IOException {
    if (position >= end) {
      position = 0;
      end = reader.read(buffer);
    }
    return end > 0;
  }
}
