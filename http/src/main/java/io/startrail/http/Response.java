package io.startrail.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a handler answers. The server adds the date and the framing headers, and fails a response
 * that has a newline in a header.
 */
public record Response(int status, Map<String, String> headers, Body body) {
  /** A whole response. Unless a header says otherwise, a browser may neither run nor embed it. */
  public static Response of(int status, String contentType, String text) {
    return new Response(
        status,
        Map.of(
            "Content-Type", contentType,
            "Cache-Control", "no-store",
            "Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'",
            "Cross-Origin-Resource-Policy", "same-origin",
            "X-Content-Type-Options", "nosniff"),
        Body.of(ByteBuffer.wrap(text.getBytes(UTF_8))));
  }

  public Response with(String header, String value) {
    Map<String, String> changed = new LinkedHashMap<>(headers);
    changed.put(header, value);
    return new Response(status, changed, body);
  }
}
