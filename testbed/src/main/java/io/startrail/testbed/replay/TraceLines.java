package io.startrail.testbed.replay;

import io.startrail.config.TextFiles;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The lines of a text that may be gzipped. Unlike readLine, it stops at a limit. */
final class TraceLines {
  static final int MAX_LINE_CHARS = 32_768;

  private final Reader text;
  private final char[] buffer = new char[8192];
  private int filled;
  private int position;
  private int number;
  private boolean afterReturn;

  TraceLines(InputStream in) throws IOException {
    try {
      text = TextFiles.decode(unzipped(in));
    } catch (EOFException | ZipException e) {
      throw damaged(e);
    }
  }

  /** Of the line last read, from 1. */
  int number() {
    return number;
  }

  @Nullable String next() throws IOException, BadTraceException {
    number++;
    StringBuilder line = new StringBuilder();
    int c = read();
    if (afterReturn && c == '\n') {
      c = read();
    }
    for (; c != -1 && c != '\n' && c != '\r'; c = read()) {
      if (line.length() == MAX_LINE_CHARS) {
        throw new BadTraceException("it is longer than " + MAX_LINE_CHARS + " characters");
      }
      if (c == '\uFFFD' || (Character.isISOControl(c) && c != '\t')) {
        throw new BadTraceException("it is not UTF-8 text, or holds a control character");
      }
      line.append((char) c);
    }
    afterReturn = c == '\r';
    return c == -1 && line.isEmpty() ? null : line.toString();
  }

  private int read() throws IOException {
    if (position >= filled) {
      try {
        filled = text.read(buffer);
      } catch (EOFException | ZipException e) {
        throw damaged(e);
      }
      position = 0;
    }
    return filled < 0 ? -1 : buffer[position++];
  }

  private static IOException damaged(IOException cause) {
    return new IOException("its gzip data is damaged or cut short", cause);
  }

  private static InputStream unzipped(InputStream in) throws IOException {
    InputStream bytes = new BufferedInputStream(in);
    bytes.mark(2);
    boolean gzip = (bytes.read() | bytes.read() << 8) == GZIPInputStream.GZIP_MAGIC;
    bytes.reset();
    if (!gzip) {
      return bytes;
    }
    // The JDK looks for a further member only if bytes are available, which a pipe may deny.
    return new GZIPInputStream(
        new FilterInputStream(bytes) {
          @Override
          public int available() {
            return 1;
          }
        });
  }
}
