package io.startrail.agent.status;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Trail;
import io.startrail.cache.site.SiteText;
import io.startrail.cache.text.Messages;
import io.startrail.http.Exchange;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads what {@code /api/why} is asked, and has the cache look that up. */
final class LookupRoute {
  private static final Duration CLIENT_WAIT = Duration.ofSeconds(5);

  /** Longer than the cache takes to give up on a name. */
  private static final Duration LOOKUP_WAIT = Duration.ofSeconds(45);

  private LookupRoute() {}

  /** Null while the cache is not running. Throws {@link HttpError} if the text names nothing. */
  static @Nullable CompletableFuture<LookupReport> lookUp(
      NodeView node, Request request, Exchange exchange) {
    List<ContentPath> readings =
        request.query().containsKey("q")
            ? readingsOf(request.parameter("q"), node.sites().sites())
            : List.of(ContentPath.of(Query.cid(request)));
    if (readings.stream().anyMatch(path -> !(path.name() instanceof Name.Fixed))) {
      exchange.setWaits(CLIENT_WAIT, LOOKUP_WAIT);
    }
    CompletableFuture<LookupReport> first = node.lookUp(readings.get(0));
    if (first == null || readings.size() == 1) {
      return first;
    }
    return first.thenCompose(
        report -> {
          boolean exists = report.trail().end() == Trail.End.REACHED;
          CompletableFuture<LookupReport> second = exists ? null : node.lookUp(readings.get(1));
          return second == null ? first : second;
        });
  }

  private static List<ContentPath> readingsOf(String text, List<SiteReport> sites) {
    try {
      return ContentPath.readingsOf(withoutLabel(text, sites));
    } catch (MalformedException e) {
      throw new HttpError(400, Messages.quote(text) + " cannot be looked up: " + e.getMessage());
    }
  }

  /** Puts an own site's name in place of its label, as in blog/about.html. */
  private static String withoutLabel(String text, List<SiteReport> sites) {
    String[] parts = text.strip().split("/", 2);
    ContentPath site = NamedSite.labelled(parts[0].toLowerCase(Locale.ROOT), sites);
    boolean isLabel = site != null && SiteText.parse(parts[0], label -> site).equals(site);
    return isLabel ? site + "/" + (parts.length == 1 ? "" : parts[1]) : text;
  }
}
