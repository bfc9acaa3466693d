package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.http.Response;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * However a path is spelt, the gateway gives the file that it names or a client error. No spelling
 * reaches a denied file, leaves a site's directory, or redirects to another host.
 */
public final class PathFuzzer {
  static final String SITE = "site.example";
  private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");
  private static final MemorySource SOURCE = new MemorySource();

  /** Each file holds its own path. The site is the directory www. */
  static final Cid ROOT = publish();

  private PathFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input, "localhost");
    accepts(input, SITE);
  }

  static boolean accepts(byte[] input, String host) {
    String path = "/" + printable(input);
    DirectClient client = new DirectClient(SOURCE);
    Response response = client.get(path, Map.of(), Map.of("host", host));
    String body = new String(client.read(response), UTF_8);
    assertThat(response.headers().values()).allMatch(value -> value.matches("[ -~]*"));
    if (BROKEN_ESCAPE.matcher(path).find()) {
      assertThat(response.status()).isEqualTo(400);
      return false;
    }
    String named = resolve(path, host);
    switch (named) {
      case "/www/a+b \u00e9.txt", "/www/dir/page.txt", "/private.txt" ->
          assertThat(response.status() + " " + body).isEqualTo("200 " + named);
      case "/www/denied.txt" -> assertThat(response.status()).isEqualTo(410);
      case "", "/www", "/www/dir" -> {
        assertThat(response.status()).isEqualTo(path.endsWith("/") ? 200 : 301);
        if (response.status() == 301) {
          String location = response.headers().get("Location");
          assertThat(location).matches("/([^/\\\\].*/)?");
          assertThat(resolve(location, host)).isEqualTo(named);
        }
      }
      default -> assertThat(response.status()).isIn(400, 404, 414);
    }
    return response.status() < 400;
  }

  /** The reference: what a URL's path names below {@link #ROOT}, or "nothing". */
  private static String resolve(String path, String host) {
    Deque<String> segments = new ArrayDeque<>();
    for (String segment : decode(path).split("/", -1)) {
      if (segment.equals("..") && segments.pollLast() == null) {
        return "nothing";
      } else if (!segment.matches("\\.{0,2}")) {
        segments.add(segment);
      }
    }
    String start = "/www";
    if (!host.equals(SITE)) {
      String name = segments.poll() + "/" + segments.poll();
      if (name.startsWith("ipfs/") && isRoot(name.substring("ipfs/".length()))) {
        start = "";
      } else if (!name.equals("ipns/" + SITE)) {
        return "nothing";
      }
    }
    return segments.stream().reduce(start, (parent, child) -> parent + "/" + child);
  }

  /** A CID has many spellings. */
  private static boolean isRoot(String cid) {
    try {
      return Cid.parse(cid).equals(ROOT);
    } catch (MalformedException e) {
      return false;
    }
  }

  private static String decode(String path) {
    String bytes =
        Pattern.compile("%(\\p{XDigit}{2})")
            .matcher(path)
            .replaceAll(
                hex ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(hex.group(1), 16))));
    return new String(bytes.getBytes(ISO_8859_1), UTF_8);
  }

  /** As the HTTP server hands a path over. */
  private static String printable(byte[] input) {
    StringBuilder path = new StringBuilder();
    for (byte b : input) {
      path.append(b > ' ' && b < 0x7f && b != '?' ? Character.toString(b) : "%%%02X".formatted(b));
    }
    return path.toString();
  }

  private static Cid publish() {
    Cid dir = SOURCE.dags.directory(Map.of("page.txt", SOURCE.dags.raw("/www/dir/page.txt")));
    Cid www =
        SOURCE.dags.directory(
            Map.of(
                "a+b \u00e9.txt", SOURCE.dags.raw("/www/a+b \u00e9.txt"),
                "denied.txt", SOURCE.dags.raw("/www/denied.txt"),
                "dir", dir));
    Cid root =
        SOURCE.dags.directory(Map.of("www", www, "private.txt", SOURCE.dags.raw("/private.txt")));
    SOURCE.sites.put(SITE, new ContentSource.Site(root, "www", Duration.ofMinutes(1)));
    SOURCE.deniedPaths.add(root + "/www/denied.txt");
    return root;
  }
}
