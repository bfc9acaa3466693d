package io.startrail.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one request head, in pieces of any size. No route takes a body, so none is read. */
final class RequestReader {
  static final int MAX_HEAD_BYTES = 16 * 1024;

  private static final Pattern REQUEST_LINE =
      Pattern.compile("([A-Z]++) (/[!-~&&[^?]]*+)(?:\\?([!-~]*+))? HTTP/1\\.[01]");
  private static final Pattern HEADER =
      Pattern.compile("([\\w!#$%&'*+.^`|~-]++):([\\t -~\\x80-\\xff]*+)");

  private final StringBuilder line = new StringBuilder();
  private final Map<String, String> headers = new HashMap<>();
  private @Nullable Request request;
  private int bytesRead;

  /** Returns null while the head is incomplete. */
  @Nullable Request read(ByteBuffer in) throws BadRequest {
    while (in.hasRemaining()) {
      if (++bytesRead > MAX_HEAD_BYTES) {
        throw new BadRequest(431, "the request is over " + MAX_HEAD_BYTES + " bytes");
      }
      char next = (char) (in.get() & 0xff);
      if (next == '\n') {
        if (endLine()) {
          return request;
        }
      } else if (next < ' ' && next != '\r' && next != '\t') {
        throw new BadRequest(400, "this port speaks plain HTTP");
      } else {
        line.append(next);
      }
    }
    return null;
  }

  /** Returns whether that was the empty line that ends the head. */
  private boolean endLine() throws BadRequest {
    boolean carriageReturn = !line.isEmpty() && line.charAt(line.length() - 1) == '\r';
    String text = line.substring(0, line.length() - (carriageReturn ? 1 : 0));
    line.setLength(0);
    if (request == null) {
      request = requestLine(text);
    } else if (!text.isEmpty()) {
      header(text);
    }
    return text.isEmpty();
  }

  private Request requestLine(String text) throws BadRequest {
    Matcher parts = REQUEST_LINE.matcher(text);
    if (!parts.matches()) {
      throw new BadRequest(400, "the request line is not METHOD /path HTTP/1.1");
    }
    return new Request(parts.group(1), parts.group(2), query(parts.group(3)), headers);
  }

  // Repeats are joined, as HTTP defines. Two Host or Origin lines then match no allowed value.
  private void header(String text) throws BadRequest {
    Matcher parts = HEADER.matcher(text);
    if (!parts.matches()) {
      throw new BadRequest(400, "a header is not Name: value");
    }
    headers.merge(
        parts.group(1).toLowerCase(Locale.ROOT), parts.group(2).strip(), (a, b) -> a + ", " + b);
  }

  private static Map<String, String> query(@Nullable String text) throws BadRequest {
    Map<String, String> values = new HashMap<>();
    for (String pair : text == null ? new String[0] : text.split("&", -1)) {
      String[] halves = pair.split("=", 2);
      String value = halves.length == 2 ? decode(halves[1]) : "";
      if (!pair.isEmpty() && values.put(decode(halves[0]), value) != null) {
        throw new BadRequest(400, "a query parameter is given twice");
      }
    }
    return values;
  }

  private static String decode(String text) throws BadRequest {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      throw new BadRequest(400, "the query has a broken percent escape");
    }
  }
}
