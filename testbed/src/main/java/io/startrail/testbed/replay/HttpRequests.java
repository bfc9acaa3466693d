package io.startrail.testbed.replay;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a web server's log says of a request, whatever the log's format. */
final class HttpRequests {
  private static final Pattern REQUEST_LINE = Pattern.compile("(?:GET|HEAD) (.+?)(?: HTTP/\\S+)?");
  private static final Pattern SUBDOMAIN = Pattern.compile("(?i)[^./]+\\.ip[fn]s\\..+");

  private HttpRequests() {}

  /** A redirect is left out, or a folder without its slash would count twice. */
  static boolean wasServed(String status) {
    return status.startsWith("2") || status.equals("304");
  }

  /** Null unless it is a GET or a HEAD. */
  static @Nullable String target(String requestLine) {
    Matcher parts = REQUEST_LINE.matcher(requestLine);
    return parts.matches() ? parts.group(1) : null;
  }

  /** On a subdomain gateway, the host names the content and the path is below it. */
  static String withHost(@Nullable String host, String target) {
    return host != null && target.startsWith("/") && SUBDOMAIN.matcher(host).matches()
        ? host + target
        : target;
  }
}
