package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Escapes names for URLs, headers and HTML. Anybody can publish a file of any name, so none may be
 * read as markup.
 */
final class Escapes {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private Escapes() {}

  /** Decodes a URL's path, in which a plus sign is not a space. */
  static String fromUrl(String path) {
    if (path.indexOf('%') < 0) {
      return path;
    }
    // URLDecoder alone would take a sign for a digit, as in %-0.
    if (BROKEN_ESCAPE.matcher(path).find()) {
      throw new Refusal(400, "the path has a broken percent escape");
    }
    return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
  }

  /** Percent-encodes a name. The result is also safe in an HTML attribute and in a header. */
  static String url(String name) {
    return encoded(name, "-._~");
  }

  /** Percent-encodes a path, with a slash before each segment. */
  static String url(List<String> segments) {
    return joined(segments, "-._~");
  }

  /** The same for an address bar: it keeps the punctuation that means nothing in a URL's path. */
  static String path(List<String> segments) {
    return joined(segments, "-._~$&+,=:@");
  }

  /** Percent-encodes only what no URL may hold, in one that may have escapes already. */
  static String printable(String url) {
    return encoded(url, "-._~$&+,=:@!'()*;/?#[]%");
  }

  private static String joined(List<String> segments, String kept) {
    StringBuilder path = new StringBuilder();
    segments.forEach(segment -> path.append('/').append(encoded(segment, kept)));
    return path.toString();
  }

  private static String encoded(String name, String kept) {
    int plain = 0;
    while (plain < name.length() && isPlain(name.charAt(plain), kept)) {
      plain++;
    }
    if (plain == name.length()) {
      return name;
    }
    StringBuilder text = new StringBuilder(name.length());
    for (byte b : name.getBytes(UTF_8)) {
      if (isPlain((char) b, kept)) {
        text.append((char) b);
      } else {
        text.append('%').append(HEX.toHexDigits(b));
      }
    }
    return text.toString();
  }

  private static boolean isPlain(char c, String kept) {
    return c < 0x80 && (Character.isLetterOrDigit(c) || kept.indexOf(c) >= 0);
  }

  static String html(String name) {
    StringBuilder text = new StringBuilder(name.length());
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if ("<>&\"'".indexOf(c) >= 0) {
        text.append("&#").append((int) c).append(';');
      } else {
        text.append(disguises(c) ? '\uFFFD' : c);
      }
    }
    return text.toString();
  }

  /** A Content-Disposition value, with the name in ASCII and in UTF-8. */
  static String disposition(String type, String filename) {
    StringBuilder ascii = new StringBuilder();
    filename
        .codePoints()
        .forEach(c -> ascii.append(c < ' ' || c > '~' || c == '"' || c == '\\' ? '_' : (char) c));
    return type + "; filename=\"" + ascii + "\"; filename*=UTF-8''" + url(filename);
  }

  /** Control characters and right-to-left marks, which can make an .exe look like a .png. */
  private static boolean disguises(char c) {
    return Character.isISOControl(c)
        || (c >= 0x202a && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }
}
