package io.startrail.gateway;

import io.startrail.http.Request;
import io.startrail.http.Response;
import java.util.concurrent.CompletionException;

/** Turns a failure into a response: a page for a browser, and a line of text for anybody else. */
final class ErrorPage {
  /** No shorter than the cache's back-off after a failed fetch, so that a retry fetches again. */
  private static final String RETRY_SECONDS = "15";

  private ErrorPage() {}

  /** Throws the failure again if it is a bug. */
  static Response of(Throwable failure, Request request) {
    Refusal refusal = Refusal.behind(failure);
    if (refusal == null) {
      throw new CompletionException(Refusal.causeOf(failure));
    }
    return HtmlPage.isWantedBy(request) ? html(refusal) : text(refusal);
  }

  static Response text(Refusal refusal) {
    return respond(refusal, "text/plain; charset=utf-8", refusal.getMessage() + "\n");
  }

  private static Response html(Refusal refusal) {
    String title = title(refusal);
    String page =
        HtmlPage.start(title, title)
            + (refusal.isPassing ? "<p>This may pass. Try again in a moment.\n" : "")
            + "<p>The IPFS gateway answered with status %d: %s.\n"
                .formatted(refusal.status, Escapes.html(String.valueOf(refusal.getMessage())))
            + HtmlPage.END;
    return respond(refusal, "text/html; charset=utf-8", page)
        .with("Content-Security-Policy", HtmlPage.POLICY);
  }

  private static String title(Refusal refusal) {
    return switch (refusal.status) {
      case 400, 414 -> "This address is not valid";
      case 403, 410 -> "This content is not served here";
      case 404 -> "Not found";
      case 502, 504 ->
          refusal.isPassing ? "This content could not be fetched" : "This content is damaged";
      case 503 -> "The gateway cannot answer just now";
      default -> "This cannot be shown";
    };
  }

  private static Response respond(Refusal refusal, String type, String body) {
    Response response = Response.of(refusal.status, type, body);
    return refusal.isPassing ? response.with("Retry-After", RETRY_SECONDS) : response;
  }
}
