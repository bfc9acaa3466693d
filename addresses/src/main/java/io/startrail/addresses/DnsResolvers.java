package io.startrail.addresses;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which domains are asked of a DNS-over-HTTPS server, in the form of Kubo's {@code DNS.Resolvers}.
 *
 * @param urls by domain, each with a final dot, and "." for all. An empty URL undoes a built-in one
 */
public record DnsResolvers(Map<String, String> urls) {
  /** As in Kubo, as the DNS has no such domain. */
  private static final Map<String, String> BUILT_IN =
      Map.of("eth.", "https://dns.eth.limo/dns-query");

  private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1", "[::1]");

  /** Null if a URL is neither HTTPS, nor HTTP on loopback, nor empty, nor "auto". */
  public static @Nullable DnsResolvers of(Map<String, String> configured) {
    Map<String, String> urls = new HashMap<>();
    for (Map.Entry<String, String> entry : configured.entrySet()) {
      String url = entry.getValue().strip();
      if (!url.equalsIgnoreCase("auto")) {
        if (!url.isEmpty() && !isAllowed(url)) {
          return null;
        }
        urls.put(withFinalDot(entry.getKey().strip()), url);
      }
    }
    return new DnsResolvers(Map.copyOf(urls));
  }

  /** The server of the longest domain that the name is in, or null for the machine's resolver. */
  public @Nullable URI serverFor(String name) {
    String domain = withFinalDot(name);
    while (!domain.isEmpty() && urlOf(domain).isEmpty()) {
      domain = domain.substring(domain.indexOf('.') + 1);
    }
    String url = urlOf(domain.isEmpty() ? "." : domain);
    return url.isEmpty() ? null : URI.create(url);
  }

  private String urlOf(String domain) {
    return urls.getOrDefault(domain, BUILT_IN.getOrDefault(domain, ""));
  }

  private static String withFinalDot(String domain) {
    return domain.toLowerCase(Locale.ROOT) + (domain.endsWith(".") ? "" : ".");
  }

  private static boolean isAllowed(String url) {
    try {
      URI uri = new URI(url);
      return uri.getHost() != null
          && uri.getPort() <= 0xffff
          && ("https".equals(uri.getScheme())
              || ("http".equals(uri.getScheme()) && LOOPBACK.contains(uri.getHost())));
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
