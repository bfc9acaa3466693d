package io.startrail.http;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * A response that has ended, whole or not.
 *
 * @param client as in the request, or else the peer
 * @param request null if the client was refused before one could be read
 * @param protocol such as HTTP/1.1; empty if there is no request
 * @param status {@link #CLIENT_LEFT} if the connection closed before the response began
 * @param bodyBytes those of the writes that the operating system took whole
 */
public record Served(
    InetAddress client, @Nullable Request request, String protocol, int status, long bodyBytes) {
  /** No status of HTTP's, but the one that nginx logs. */
  public static final int CLIENT_LEFT = 499;
}
