package io.startrail.gateway;

import io.startrail.http.Request;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a request's Host header names.
 *
 * @param site the followed site that has this domain, if one has
 * @param isAnnounced whether the node tells its peers to fetch blocks from this name
 */
record RequestedHost(String name, ContentSource.@Nullable Site site, boolean isAnnounced) {
  static RequestedHost of(Request request, ContentSource source) {
    String header = request.header("host");
    int colon = header.indexOf(':');
    String name = (colon < 0 ? header : header.substring(0, colon)).toLowerCase(Locale.ROOT);
    return new RequestedHost(
        name, mayBeDomain(name) ? source.site(name) : null, name.equals(source.publicHost()));
  }

  /** On a site's own domain every path is the site's, unless peers are sent there too. */
  boolean hasRouting() {
    return site == null || isAnnounced;
  }

  /** Spares each request to an IPv4 address the cost of failing to parse it as a name. */
  private static boolean mayBeDomain(String name) {
    int dot = name.lastIndexOf('.');
    return dot > 0 && (dot == name.length() - 1 || !Character.isDigit(name.charAt(dot + 1)));
  }
}
