package io.startrail.cache.settings;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where others reach the gateway by HTTPS. It has no path, as clients take none from a multiaddr.
 *
 * @param host as in a Host header: in lower case, and an IPv6 address in brackets
 */
public record PublicUrl(String host, int port) {
  public static final PublicUrl OFF = new PublicUrl("", -1);

  static final Syntax<PublicUrl> SYNTAX =
      new Syntax<>(
          "an https URL with no path, such as \"https://cache.example.org\", or \"off\"",
          PublicUrl::parse);

  private static final int USUAL_PORT = 443;
  private static final Pattern URL =
      Pattern.compile(
          "https://([\\w-]{1,63}(?:\\.[\\w-]{1,63}){0,15}|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?/?");

  private static @Nullable PublicUrl parse(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (lower.equals("off") || lower.isEmpty()) {
      return OFF;
    }
    Matcher url = URL.matcher(lower);
    if (!url.matches()) {
      return null;
    }
    int port = url.group(2) == null ? USUAL_PORT : Integer.parseInt(url.group(2));
    PublicUrl parsed = new PublicUrl(url.group(1), port);
    try {
      return port > 0 && parsed.multiaddr().scope() != Scope.UNROUTABLE ? parsed : null;
    } catch (MalformedException notAnAddress) {
      return null;
    }
  }

  /** The multiaddr to announce, or none. */
  public List<String> addresses() {
    return equals(OFF) ? List.of() : List.of(multiaddr().toString());
  }

  private Multiaddr multiaddr() {
    String start =
        host.startsWith("[")
            ? "/ip6/" + host.substring(1, host.length() - 1)
            : (host.matches("[0-9.]+") ? "/ip4/" : "/dns/") + host;
    return Multiaddr.parse(start + "/tcp/" + port + "/tls/http");
  }

  @Override
  public String toString() {
    return equals(OFF) ? "off" : "https://" + host + (port == USUAL_PORT ? "" : ":" + port);
  }
}
