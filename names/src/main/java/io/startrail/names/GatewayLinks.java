package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLEncoder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes the URLs at which a gateway serves a path. A gateway knows where it listens, but not how
 * that looks to a reader. So some take {@code nodeHost}, by which the reader reaches its machine.
 *
 * @param port empty, or a colon and its digits
 * @param subdomainParent the domain under which each site has an origin of its own, if there is one
 */
public record GatewayLinks(
    String scheme, String host, String port, @Nullable String subdomainParent) {
  private static final Pattern URL =
      Pattern.compile("(https?)://([\\w.-]+|\\[[0-9a-f:.]+])(:\\d{1,5})?/?");
  private static final Pattern DOMAIN = Pattern.compile("[\\w.-]{1,253}");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::1|(0:){7}1)]");
  private static final Pattern WILDCARD = Pattern.compile("0\\.0\\.0\\.0|\\[(::|(0:){7}0)]");

  /**
   * Null unless the URL is just a scheme, a host and a port. A parent that is no domain is none.
   */
  public static @Nullable GatewayLinks of(String url, @Nullable String subdomainParent) {
    Matcher parts = URL.matcher(url.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      return null;
    }
    boolean isDomain = subdomainParent != null && DOMAIN.matcher(subdomainParent).matches();
    String port = parts.group(3) == null ? "" : parts.group(3);
    return new GatewayLinks(
        parts.group(1), parts.group(2), port, isDomain ? subdomainParent : null);
  }

  public static boolean isLoopback(String host) {
    return LOOPBACK.matcher(host).matches();
  }

  /** Such as ipns://example.org/docs, which needs no gateway. */
  public static String uriOf(ContentPath path) {
    return path.name().toString().replaceFirst("^/(ip[fn]s)/", "$1://") + segmentsOf(path);
  }

  public String url() {
    return scheme + "://" + host + port;
  }

  /** Null if the gateway listens on loopback and the reader is on another machine. */
  public @Nullable String byPath(ContentPath path, String nodeHost) {
    if (isLoopback(host) && !isLoopback(nodeHost)) {
      return null;
    }
    return scheme
        + "://"
        + (isWildcard() ? nodeHost : host)
        + port
        + path.name()
        + segmentsOf(path);
  }

  /** With no parent, only a reader on the gateway's own machine has one, under localhost. */
  public @Nullable String bySubdomain(ContentPath path, String nodeHost) {
    String label = SubdomainLabel.of(path.name());
    String rest = path.segments().isEmpty() ? "/" : segmentsOf(path);
    if (label == null) {
      return null;
    } else if (subdomainParent != null && !isLoopback(subdomainParent)) {
      return originAt(label + "." + subdomainParent) + rest;
    }
    boolean isLocal = isLoopback(nodeHost) && (isLoopback(host) || isWildcard());
    return isLocal ? "http://" + label + ".localhost" + port + rest : null;
  }

  /** Null unless the path is a bare domain. It leads here once that domain's address does. */
  public @Nullable String byOwnDomain(ContentPath path) {
    return path.name() instanceof Name.Domain domain && path.segments().isEmpty()
        ? originAt(domain.name()) + "/"
        : null;
  }

  /** A domain can reach a gateway on loopback only through a proxy, which is taken to have TLS. */
  private String originAt(String domain) {
    return isLoopback(host) ? "https://" + domain : scheme + "://" + domain + port;
  }

  private boolean isWildcard() {
    return WILDCARD.matcher(host).matches();
  }

  private static String segmentsOf(ContentPath path) {
    return path.segments().stream()
        .map(segment -> "/" + URLEncoder.encode(segment, UTF_8).replace("+", "%20"))
        .collect(joining());
  }
}
