package io.startrail.retrieval.client;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP or HTTPS URL, and where it may lead.
 *
 * @param host a name, or an IP address without brackets
 * @param path escaped, and with any query. That of a server's base URL has no final slash
 * @param ip where to connect, or null to look the host up
 * @param source the scope of whoever gave the URL, which must admit the address that is connected
 *     to
 */
public record ScopedUrl(
    boolean secure, String host, int port, String path, @Nullable InetAddress ip, Scope source) {
  private static final int HTTP_PORT = 80;
  private static final int HTTPS_PORT = 443;
  private static final int MAX_CHARS = 4096;

  /** A server that the operator names, which may be anywhere. Throws {@link MalformedException}. */
  public static ScopedUrl parse(String text) {
    URI uri = toUri(text);
    if (uri.getRawQuery() != null || uri.getRawFragment() != null) {
      throw new MalformedException("a server's URL has no ? and no #");
    }
    return of(uri, Scope.LOOPBACK).asBase();
  }

  /** Null unless the address is that of an HTTP or HTTPS server. */
  public static @Nullable ScopedUrl of(Multiaddr address, Scope source) {
    boolean secure = address.kind() == AddressKind.HTTPS;
    InetAddress ip = address.ip();
    String name = address.serverName();
    String host = name == null && ip != null ? IpText.format(ip) : name;
    if (host == null || !address.kind().isHttp()) {
      return null;
    }
    try {
      String path = "/" + address.httpPath().replaceFirst("^/+", "");
      URI uri = new URI(secure ? "https" : "http", null, host, address.port(), path, null, null);
      ScopedUrl url = of(toUri(uri.toASCIIString()), source).asBase();
      return new ScopedUrl(secure, url.host, url.port, url.path, ip, source);
    } catch (URISyntaxException | MalformedException e) {
      return null;
    }
  }

  public ScopedUrl withPath(String other) {
    return new ScopedUrl(secure, host, port, other, ip, source);
  }

  /** Where a redirect leads, given the scope of the server that sent it. */
  ScopedUrl follow(String location, Scope sender) {
    ScopedUrl next = of(toUri(toString()).resolve(toUri(location)), sender);
    if (secure && !next.secure) {
      throw new MalformedException("it leaves HTTPS");
    }
    return next.host.equals(host)
        ? new ScopedUrl(next.secure, host, next.port, next.path, ip, sender)
        : next;
  }

  /** As in a Host header. */
  String authority() {
    boolean usualPort = port == (secure ? HTTPS_PORT : HTTP_PORT);
    return (host.contains(":") ? "[" + host + "]" : host) + (usualPort ? "" : ":" + port);
  }

  @Override
  public String toString() {
    return (secure ? "https://" : "http://") + authority() + path;
  }

  /** A multiaddr if it has both a name and the address to connect to, which no URL can hold. */
  public String toUrlOrMultiaddr() {
    if (ip == null || isLiteral(host)) {
      return toString();
    }
    String below =
        path.isEmpty() ? "" : "/http-path/" + path.replace("/", "%2F").replace("+", "%2B");
    return Multiaddr.tcp(ip, port) + "/tls/sni/" + host + "/http" + below;
  }

  private static boolean isLiteral(String host) {
    return host.contains(":") || host.matches("[\\d.]+");
  }

  private ScopedUrl asBase() {
    return withPath(path.replaceFirst("/+$", ""));
  }

  private static URI toUri(String text) {
    try {
      if (text.length() <= MAX_CHARS) {
        return new URI(new URI(text).toASCIIString());
      }
    } catch (URISyntaxException e) {
      // Its message would repeat the text, which may come from a stranger.
    }
    throw new MalformedException("it is no URL");
  }

  private static ScopedUrl of(URI uri, Scope source) {
    boolean secure = "https".equalsIgnoreCase(uri.getScheme());
    if (!(secure || "http".equalsIgnoreCase(uri.getScheme())) || uri.getHost() == null) {
      throw new MalformedException("it is no HTTP or HTTPS URL");
    }
    if (uri.getRawUserInfo() != null || uri.getPort() == 0 || uri.getPort() > 0xffff) {
      throw new MalformedException("it has a user's name, or a port that does not exist");
    }
    String host = uri.getHost().toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
    // The JDK reads odd forms such as 2130706433 as addresses. Those are refused here.
    InetAddress ip = isLiteral(host) ? IpText.parse(host) : null;
    int port = uri.getPort() >= 0 ? uri.getPort() : secure ? HTTPS_PORT : HTTP_PORT;
    String query = uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery();
    String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
    return new ScopedUrl(secure, host, port, path + query, ip, source);
  }
}
