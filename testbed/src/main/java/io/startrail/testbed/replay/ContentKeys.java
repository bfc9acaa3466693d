package io.startrail.testbed.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives every way to ask for the same content one key. Other text stands for itself. */
final class ContentKeys {
  private static final int SHORTEST_CID_CHARS = 32;
  private static final String PATH = "(?<path>[^?#]*+).*";
  private static final Pattern SUBDOMAIN =
      Pattern.compile(
          "(?i)(?:https?://)?(?<root>[\\w-]++)\\.(?<space>ip[fn]s)\\.[^/?#.]++[^/?#]*+" + PATH);
  private static final Pattern GATEWAY_PATH =
      Pattern.compile(
          "(?i)(?:(?:https?://)?[^/?#]*+/)(?<space>ip[fn]s)/++(?<root>[^/?#]++)" + PATH);
  private static final Pattern URI =
      Pattern.compile("(?i)(?<space>ip[fn]s)://(?<root>[^/?#]++)" + PATH);
  private static final Pattern BARE = Pattern.compile("(?<root>\\w++)" + PATH);

  private ContentKeys() {}

  static String of(String target) {
    String whole = hashOf(target);
    if (whole != null) {
      return key("ipfs", whole, "");
    }
    if (target.chars().noneMatch(c -> c == '/' || c == '.' || c == '?')) {
      return target;
    }
    // A name such as gateway.ipfs.example is no subdomain of content.
    Matcher subdomain = SUBDOMAIN.matcher(target);
    if (subdomain.matches() && namesContent(subdomain)) {
      String label = subdomain.group("root").toLowerCase(Locale.ROOT);
      return key(subdomain, label.replace("--", " ").replace('-', '.').replace(' ', '-'));
    }
    for (Pattern form : List.of(URI, GATEWAY_PATH)) {
      Matcher parts = form.matcher(target);
      if (parts.matches()) {
        return key(parts, parts.group("root"));
      }
    }
    Matcher bare = BARE.matcher(target);
    String hash = bare.matches() ? hashOf(bare.group("root")) : null;
    return hash == null ? target : key("ipfs", hash, bare.group("path"));
  }

  private static boolean namesContent(Matcher subdomain) {
    return subdomain.group("space").equalsIgnoreCase("ipns")
        || hashOf(subdomain.group("root").toLowerCase(Locale.ROOT)) != null;
  }

  private static String key(Matcher parts, String root) {
    String hash = hashOf(root);
    String name = root.contains(".") ? root.toLowerCase(Locale.ROOT) : root;
    return key(
        parts.group("space").toLowerCase(Locale.ROOT),
        hash == null ? name : hash,
        parts.group("path"));
  }

  // No line holds a line break, so no other key can be spelt like this.
  private static String key(String space, String root, String path) {
    StringBuilder key = new StringBuilder("\n").append(space).append('/').append(root);
    for (String segment : path.split("/", -1)) {
      if (!segment.isEmpty()) {
        key.append('/').append(unescape(segment));
      }
    }
    return key.toString();
  }

  private static String unescape(String segment) {
    try {
      return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException brokenEscape) {
      return segment;
    }
  }

  private static @Nullable String hashOf(String text) {
    if (text.length() < SHORTEST_CID_CHARS || text.startsWith("/") || text.contains(":")) {
      return null;
    }
    try {
      return HexFormat.of().formatHex(Cid.parse(text).multihash().toBytes());
    } catch (MalformedException notACid) {
      return null;
    }
  }
}
