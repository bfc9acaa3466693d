package io.startrail.agent.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;

/** A whole response. Unless a header says otherwise, a browser may neither run nor embed it. */
public record Response(int status, Map<String, String> headers, String body) {
  public static Response of(int status, String contentType, String body) {
    return new Response(
        status,
        Map.of(
            "Content-Type", contentType,
            "Cache-Control", "no-store",
            "Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'",
            "Cross-Origin-Resource-Policy", "same-origin",
            "X-Content-Type-Options", "nosniff"),
        body);
  }

  /** The value must not come from a request. */
  public Response with(String header, String value) {
    Map<String, String> changed = new LinkedHashMap<>(headers);
    changed.put(header, value);
    return new Response(status, changed, body);
  }

  ByteBuffer encode(boolean withBody) {
    byte[] content = body.getBytes(StandardCharsets.UTF_8);
    StringBuilder text = new StringBuilder("HTTP/1.1 " + status + " " + reason() + "\r\n");
    headers.forEach((name, value) -> text.append(name).append(": ").append(value).append("\r\n"));
    text.append("Content-Length: ").append(content.length).append("\r\nConnection: close\r\n\r\n");
    byte[] head = text.toString().getBytes(ISO_8859_1);
    int length = withBody ? content.length : 0;
    return ByteBuffer.allocate(head.length + length).put(head).put(content, 0, length).flip();
  }

  private String reason() {
    return switch (status) {
      case 200 -> "OK";
      case 400 -> "Bad Request";
      case 401 -> "Unauthorized";
      case 403 -> "Forbidden";
      case 404 -> "Not Found";
      case 405 -> "Method Not Allowed";
      case 431 -> "Request Header Fields Too Large";
      case 503 -> "Service Unavailable";
      default -> "Error";
    };
  }
}
