package io.startrail.agent.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.HashFunction;
import io.startrail.http.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;

/** The status page as one response, whose policy lets only its own style and script run. */
final class Page {
  /** The last one starts the page, so it may use all the others. */
  private static final List<String> SCRIPTS =
      List.of(
          "format.js",
          "redraw.js",
          "copy.js",
          "chart.js",
          "tables.js",
          "verdict.js",
          "usage.js",
          "site.js",
          "lookup.js",
          "page.js");

  static final Response RESPONSE = assemble();

  private Page() {}

  private static Response assemble() {
    String style = resource("page.css") + resource("site.css") + resource("lookup.css");
    String script = SCRIPTS.stream().map(Page::resource).collect(joining());
    String html =
        resource("page.html")
            .replace("<div id=\"site\"></div>", resource("site.html"))
            .replace("<style></style>", "<style>" + style + "</style>")
            .replace("<script></script>", "<script>" + script + "</script>");
    String policy =
        String.join(
            "; ",
            "default-src 'none'",
            "style-src " + hashSource(style),
            "script-src " + hashSource(script),
            "connect-src 'self'",
            "img-src data:",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'");
    return Response.of(200, "text/html; charset=utf-8", html)
        .with("Content-Security-Policy", policy)
        .with("Cross-Origin-Opener-Policy", "same-origin");
  }

  private static String hashSource(String text) {
    byte[] digest = HashFunction.SHA2_256.hash(text.getBytes(UTF_8)).digest();
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }

  // Browsers hash the text after turning CRLF into LF, and a checkout may have either.
  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
