package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells kinds of text apart by a file's start, in which each character stands for one byte. */
final class TextTypes {
  private static final String PLAIN = "text/plain";
  private static final int ROWS_CHECKED = 10;
  private static final String CONTROLS_IN_TEXT = "\t\n\f\r\033";
  private static final Pattern QUOTED_FIELD = Pattern.compile("\"[^\"]*+\"");

  private static final String BLANK = "(?:\\xEF\\xBB\\xBF)?\\s*+";
  private static final String XML = BLANK + "<\\?xml\\s";
  private static final String SHEBANG = "#! ?(?:/usr/bin/env +(?:-S +)?|/\\S*/)";
  private static final String HTML_TAGS =
      "!doctype html|html|head|body|title|script|style|iframe|table|div|font|h1|br|p|a|b";

  private static final Pattern XML_START =
      Pattern.compile(XML + "(?:[^>]*?encoding=[\"']([\\w.-]{1,40})[\"'])?");

  private static final Signatures UTF_16 =
      new Signatures(
          new Signature("\\xFF\\xFE", PLAIN + "; charset=utf-16le"),
          new Signature("\\xFE\\xFF", PLAIN + "; charset=utf-16be"));

  private static final Signatures SIGNATURES =
      new Signatures(
          new Signature(XML + ".*?<rss[\\s>]", "application/rss+xml"),
          new Signature(XML + ".*?<feed\\s[^<>]*?/2005/Atom", "application/atom+xml"),
          // Each of these two may hold the other, so the first tag decides.
          new Signature(XML + "(?>.*?<(?=html[\\s>]|svg[\\s>]))html", "application/xhtml+xml"),
          new Signature(XML + ".*?<svg[\\s>]", "image/svg+xml"),
          new Signature(BLANK + "(?i)<(?:" + HTML_TAGS + ")[\\s>]", "text/html"),
          new Signature(BLANK + "(?:<![^>]*+>\\s*+){0,16}+<svg[\\s>]", "image/svg+xml"),
          new Signature(BLANK + "<!--\\s", "text/html"),
          new Signature(SHEBANG + "node(?:js)?\\b", "text/javascript"),
          new Signature(SHEBANG + "(?:ba|da|k|z|t?c)?sh\\b", "text/x-shellscript"),
          new Signature(SHEBANG + "python", "text/x-python"),
          new Signature(BLANK + "WEBVTT\\s", "text/vtt"),
          new Signature("#EXTM3U", "application/vnd.apple.mpegurl"));

  private TextTypes() {}

  /** Null if it is not text. */
  static @Nullable String of(CharSequence start, boolean isWhole) {
    if (start.isEmpty()) {
      return PLAIN;
    }
    String wide = UTF_16.typeOf(start);
    return wide != null || hasControlCode(start) ? wide : ofText(start.toString(), isWhole);
  }

  private static String ofText(String start, boolean isWhole) {
    String marked = SIGNATURES.typeOf(start);
    if (marked != null) {
      return marked;
    }
    Matcher xml = XML_START.matcher(start);
    if (xml.lookingAt()) {
      return "text/xml; charset=" + (xml.group(1) == null ? charsetOf(start) : xml.group(1));
    }
    String json = JsonTypes.of(start, isWhole);
    if (json != null) {
      return json;
    }
    List<String> rows = firstRows(start, isWhole);
    if (isTable(rows, ',')) {
      return "text/csv";
    }
    return isTable(rows, '\t')
        ? "text/tab-separated-values"
        : PLAIN + "; charset=" + charsetOf(start);
  }

  /** A loop, as a pattern that looks at every byte takes as long as the rest of a request. */
  private static boolean hasControlCode(CharSequence start) {
    for (int i = 0; i < start.length(); i++) {
      char c = start.charAt(i);
      if (c < ' ' && CONTROLS_IN_TEXT.indexOf(c) < 0) {
        return true;
      }
    }
    return false;
  }

  /** Without quoted fields, comments, empty lines, and a last line that may be cut short. */
  private static List<String> firstRows(String start, boolean isWhole) {
    String lines = isWhole ? start : start.substring(0, start.lastIndexOf('\n') + 1);
    return (lines.indexOf('"') < 0 ? lines : QUOTED_FIELD.matcher(lines).replaceAll("x"))
        .lines()
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .limit(ROWS_CHECKED)
        .toList();
  }

  private static boolean isTable(List<String> rows, char separator) {
    List<Long> widths =
        rows.stream()
            .map(row -> row.chars().filter(c -> c == separator).count())
            .distinct()
            .toList();
    return rows.size() > 1 && widths.size() == 1 && widths.get(0) > 0;
  }

  /** A letter that is cut in two at the end does not count against UTF-8. */
  private static String charsetOf(String start) {
    ByteBuffer bytes = ByteBuffer.wrap(start.getBytes(ISO_8859_1));
    CharBuffer unused = CharBuffer.allocate(start.length());
    return UTF_8.newDecoder().decode(bytes, unused, false).isError() ? "iso-8859-1" : "utf-8";
  }
}
