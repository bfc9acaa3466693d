package io.startrail.http;

import java.net.InetAddress;
import java.util.Map;

/**
 * A request's head.
 *
 * @param path still percent-encoded, in printable ASCII, and beginning with a slash
 * @param rawQuery the same, without its question mark
 * @param query decoded, with the first value of each name
 * @param headers by lower-case name, with the values of a repeated one joined by commas. Only a
 *     trusted proxy's X-Forwarded-Host is among them
 * @param client the peer, or whom it names in X-Forwarded-For if it is a trusted proxy
 */
public record Request(
    String method,
    String path,
    String rawQuery,
    Map<String, String> query,
    Map<String, String> headers,
    InetAddress client) {

  public Request withHeaders(Map<String, String> others) {
    return new Request(method, path, rawQuery, query, others, client);
  }

  /** Empty if it was not sent. */
  public String header(String lowerCaseName) {
    return headers.getOrDefault(lowerCaseName, "");
  }

  /** Empty unless the Authorization header gives one. */
  public String bearerToken() {
    String scheme = "bearer ";
    String credentials = header("authorization");
    return credentials.regionMatches(true, 0, scheme, 0, scheme.length())
        ? credentials.substring(scheme.length()).strip()
        : "";
  }

  /** Empty if it was not sent. */
  public String parameter(String name) {
    return query.getOrDefault(name, "");
  }
}
