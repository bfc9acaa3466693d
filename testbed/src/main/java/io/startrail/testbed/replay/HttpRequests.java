package io.startrail.testbed.replay;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a web server's log says of a request, whatever the log's format. */
final class HttpRequests {
  private static final Pattern REQUEST_LINE = Pattern.compile("(?:GET|HEAD) (.+?)(?: HTTP/\\S+)?");
  private static final Pattern SUBDOMAIN = Pattern.compile("(?i)[^./]+\\.ip[fn]s\\..+");
  private static final Pattern CONTENT_PATH = Pattern.compile("/ip[fn]s/");
  private static final Pattern PORT = Pattern.compile("\\.?(?::\\d*+)?$");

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

  /**
   * The content that a request to Startrail's gateway read, or null for a question about routing.
   * Any other path that it serves under a domain is a file of that domain's site.
   */
  static @Nullable String atGateway(String host, @Nullable String forwardedHost, String target) {
    String bySubdomain = withHost(forwardedHost, withHost(host, target));
    if (!bySubdomain.startsWith("/") || CONTENT_PATH.matcher(target).lookingAt()) {
      return bySubdomain;
    }
    return target.startsWith("/routing/v1/")
        ? null
        : "/ipns/" + PORT.matcher(host).replaceFirst("") + target;
  }
}
