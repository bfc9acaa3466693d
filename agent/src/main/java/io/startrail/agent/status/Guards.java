package io.startrail.agent.status;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.http.Request;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keeps web pages in the operator's browser, and users without the token, away from the API. */
final class Guards {
  private static final Pattern AUTHORITY =
      Pattern.compile("([a-z0-9._-]++|\\[[0-9a-f:.]++])(?::\\d{1,5})?");
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost\\.?|127(?:\\.\\d{1,3}){3}|\\[::1]");

  private Guards() {}

  /**
   * Checks the Host header against DNS rebinding, in which another site's name is made to resolve
   * to this address.
   */
  static boolean hostIsOurs(Request request, Settings settings) {
    Matcher authority = AUTHORITY.matcher(header(request, "host"));
    if (!authority.matches()) {
      return false;
    }
    String name = authority.group(1);
    String listening = settings.get(Options.LISTEN).host();
    return LOOPBACK.matcher(name).matches()
        || name.equals(listening)
        || name.equals("[" + listening + "]")
        || settings.get(Options.ALLOWED_HOSTS).contains(name);
  }

  /**
   * Checks the Origin header. Host and port must both match, as another port is another program.
   */
  static boolean originIsOurs(Request request) {
    String origin = header(request, "origin");
    String host = header(request, "host");
    return !request.headers().containsKey("origin")
        || origin.equals("http://" + host)
        || origin.equals("https://" + host);
  }

  /**
   * Whether a browser sends the request for another site's page. Image and script tags send no
   * Origin, so this reads Sec-Fetch-Site. Following a link to the status page is allowed.
   */
  static boolean isFromAnotherPage(Request request) {
    String site = header(request, "sec-fetch-site");
    boolean followsLink =
        request.path().equals("/") && header(request, "sec-fetch-dest").equals("document");
    return !(site.isEmpty() || site.equals("none") || site.equals("same-origin") || followsLink);
  }

  static boolean hasToken(Request request, @Nullable String token) {
    return token != null
        && MessageDigest.isEqual(
            request.bearerToken().getBytes(ISO_8859_1), token.getBytes(ISO_8859_1));
  }

  private static String header(Request request, String name) {
    return request.headers().getOrDefault(name, "").toLowerCase(Locale.ROOT);
  }
}
