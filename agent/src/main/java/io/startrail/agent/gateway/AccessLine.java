package io.startrail.agent.gateway;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.addresses.IpText;
import io.startrail.http.Request;
import io.startrail.http.Served;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A response as a line in the combined format. The host comes after the last field, where readers
 * of that format ignore it, since on a site's own origin nothing else names the site.
 */
final class AccessLine {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  // Escapes make a client's text four times as long, and `replay` reads 32,768 characters a line.
  private static final int MOST_TARGET_CHARS = 8192;
  private static final int MOST_FIELD_CHARS = 1024;

  private AccessLine() {}

  static byte[] of(Served served, Instant time) {
    Request request = served.request();
    StringBuilder line = new StringBuilder(320);
    line.append(IpText.format(served.client())).append(" - - [");
    TIME.formatTo(time, line);
    line.append("] \"");
    if (request == null) {
      line.append('-');
    } else {
      String query = request.rawQuery().isEmpty() ? "" : "?" + request.rawQuery();
      escape(line, request.method(), MOST_FIELD_CHARS).append(' ');
      escape(line, request.path() + query, MOST_TARGET_CHARS).append(' ');
      escape(line, served.protocol(), MOST_FIELD_CHARS);
    }
    line.append("\" ").append(served.status()).append(' ').append(served.bodyBytes());
    header(line.append(' '), request, "referer");
    header(line.append(' '), request, "user-agent");
    header(line.append(" host="), request, "host");
    if (request != null && !request.header("x-forwarded-host").isEmpty()) {
      header(line.append(" forwarded_host="), request, "x-forwarded-host");
    }
    return line.append('\n').toString().getBytes(US_ASCII);
  }

  private static void header(StringBuilder line, @Nullable Request request, String name) {
    String value = request == null ? "" : request.header(name);
    escape(line.append('"'), value.isEmpty() ? "-" : value, MOST_FIELD_CHARS).append('"');
  }

  /** As nginx does it. Each character of a request's head is one byte of it. */
  private static StringBuilder escape(StringBuilder line, String text, int mostChars) {
    int end = line.length() + mostChars;
    for (int i = 0; i < text.length() && line.length() < end; i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        line.append("\\x").append(HEX.toHexDigits((byte) c));
      } else {
        line.append(c);
      }
    }
    return line;
  }
}
