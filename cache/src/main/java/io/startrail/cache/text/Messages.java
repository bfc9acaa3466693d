package io.startrail.cache.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.HexFormat;
import java.util.Objects;

/** Parts of one-line messages. Outside text cannot break the line or drive a terminal. */
public final class Messages {
  private static final int MAX_QUOTED_CHARS = 80;

  private Messages() {}

  /** In double quotes, escaped and shortened. */
  public static String quote(String text) {
    boolean cut = text.length() > MAX_QUOTED_CHARS;
    String shown = cut ? text.substring(0, MAX_QUOTED_CHARS) : text;
    return '"' + escape(shown.replace("\\", "\\\\").replace("\"", "\\\"")) + (cut ? "\"..." : "\"");
  }

  /** The start of a text that is too long. */
  public static String cut(String text, int mostChars) {
    return text.length() > mostChars ? text.substring(0, mostChars) + "..." : text;
  }

  /** Spells out control characters and invisible ones. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              if (isVisible(c)) {
                out.appendCodePoint(c);
              } else {
                for (char unit : Character.toChars(c)) {
                  out.append("\\u").append(HexFormat.of().toHexDigits(unit));
                }
              }
            });
    return out.toString();
  }

  /** The cause alone: the JDK's file exceptions often hold just the path. */
  public static String cause(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof NotDirectoryException) {
      return "it is not a directory";
    }
    String reason = e instanceof FileSystemException known ? known.getReason() : e.getMessage();
    return escape(Objects.requireNonNullElse(reason, e.getClass().getSimpleName()));
  }

  private static boolean isVisible(int c) {
    int type = Character.getType(c);
    return c == ' '
        || !(Character.isSpaceChar(c)
            || type == Character.CONTROL
            || type == Character.FORMAT
            || type == Character.SURROGATE
            || type == Character.UNASSIGNED);
  }
}
