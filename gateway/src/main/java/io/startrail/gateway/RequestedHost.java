package io.startrail.gateway;

import io.startrail.http.Request;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The host that a request was sent to.
 *
 * @param port empty, or a colon and its digits
 * @param site the followed site that has this domain, if one has
 * @param parent the domain of a subdomain gateway, if the name is CID.ipfs or NAME.ipns below it
 */
record RequestedHost(
    String name, String port, ContentSource.@Nullable Site site, @Nullable String parent) {
  /** Browsers and curl take each of its subdomains for this machine, so it needs no setting up. */
  private static final String LOCALHOST = "localhost";

  private static final int NAMESPACE_CHARS = ".ipfs.".length();

  /**
   * X-Forwarded-Host counts only for a listed domain, and never on a site's own host. Many proxies
   * pass on what their client wrote there, and a CDN would keep the answer as the site's page.
   */
  static RequestedHost of(Request request, ContentSource source) {
    RequestedHost direct = parse(request.header("host"), source);
    String forwarded = request.header("x-forwarded-host");
    if (forwarded.isEmpty() || direct.site != null || direct.parent != null) {
      return direct;
    }
    RequestedHost original = parse(forwarded.split(",", 2)[0].strip(), source);
    List<String> listed = source.subdomainParents();
    boolean isListed = listed.contains(original.parent == null ? original.name : original.parent);
    return isListed && !listed.contains(direct.name) ? original : direct;
  }

  /** Spares each request to an IPv4 address the cost of failing to parse it as a name. */
  static boolean mayBeDomain(String name) {
    int dot = name.lastIndexOf('.');
    return dot > 0 && (dot == name.length() - 1 || !Character.isDigit(name.charAt(dot + 1)));
  }

  /** What stands before the parent and its dot, such as CID.ipfs. */
  String subdomain() {
    return name.substring(0, name.length() - Objects.requireNonNull(parent).length() - 1);
  }

  private static RequestedHost parse(String authority, ContentSource source) {
    int colon = authority.indexOf(':');
    String name = (colon < 0 ? authority : authority.substring(0, colon)).toLowerCase(Locale.ROOT);
    String digits = colon < 0 ? "" : authority.substring(colon + 1);
    String port =
        !digits.isEmpty() && digits.chars().allMatch(c -> c >= '0' && c <= '9') ? ":" + digits : "";
    if (!mayBeDomain(name)) {
      return new RequestedHost(name, port, null, null);
    }
    ContentSource.Site site = source.site(name);
    return new RequestedHost(name, port, site, site == null ? parentOf(name, source) : null);
  }

  private static @Nullable String parentOf(String name, ContentSource source) {
    for (String listed : source.subdomainParents()) {
      if (isBelow(name, listed)) {
        return listed;
      }
    }
    return isBelow(name, LOCALHOST) ? LOCALHOST : null;
  }

  private static boolean isBelow(String name, String parent) {
    int namespace = name.length() - parent.length() - NAMESPACE_CHARS;
    return namespace > 0
        && name.endsWith(parent)
        && (name.startsWith(".ipfs.", namespace) || name.startsWith(".ipns.", namespace));
  }
}
