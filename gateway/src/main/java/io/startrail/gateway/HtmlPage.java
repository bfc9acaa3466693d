package io.startrail.gateway;

import io.startrail.http.Request;

/** The frame of the pages that the gateway writes itself. They load nothing and run no script. */
final class HtmlPage {
  /** Part of a page's ETag: raise it with any change to the markup of one. */
  static final int VERSION = 2;

  static final String POLICY = "default-src 'none'; style-src 'unsafe-inline'";
  static final String END = "</html>\n";

  private static final String START =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <style>
      :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
      body { max-width: 64rem; margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }
      h1 { font-size: 1.1rem }
      table { width: 100%; border-collapse: collapse }
      td, th { padding: .3rem .5rem; border-top: 1px solid #8884; text-align: left }
      .folder { font-weight: 600 }
      .listing tr > :nth-child(2) { text-align: right; white-space: nowrap }
      td:nth-child(3) { font: 12px ui-monospace, monospace; opacity: .7 }
      @media (max-width: 48rem) { tr > :nth-child(3) { display: none } }
      </style>
      """;

  private HtmlPage() {}

  /** The title is text, and the heading is markup. */
  static String start(String title, String heading) {
    return START + "<title>" + Escapes.html(title) + "</title>\n<h1>" + heading + "</h1>\n";
  }

  /** The URL must be percent-encoded. */
  static String link(String url, String text) {
    return "<a href=\"" + Escapes.html(url) + "\">" + Escapes.html(text) + "</a>";
  }

  /** Whether the client is a browser that is going to show the response as a page. */
  static boolean isWantedBy(Request request) {
    return request.header("accept").contains("text/html")
        && AcceptHeader.of(request).names("text/html");
  }
}
