package io.startrail.agent.status;

import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.LastRead;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Trail;
import io.startrail.cache.settings.Settings;
import io.startrail.http.Response;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The response of {@code /api/why}. */
final class LookupJson {
  private LookupJson() {}

  static Response of(LookupReport lookup, Settings settings, List<SiteReport> sites) {
    Explanation explanation = Explanation.of(lookup, settings);
    return JsonWriter.ok(
        lookup,
        (out, report) -> {
          Trail trail = report.trail();
          BlockReport block = report.block();
          boolean reached = trail.end() == Trail.End.REACHED;
          out.text("path", report.asked().toString());
          out.text("resolved", Objects.toString(trail.resolved(), null));
          out.text("stoppedAt", reached ? null : Objects.toString(trail.reached(), null));
          out.text("cid", block == null ? null : block.cid().toString());
          out.flag(
              "held",
              reached && report.deniedBy() == null && block != null && block.findings().held());
          out.text("reason", explanation.reason());
          out.text("explanation", explanation.sentence());
          out.texts(
              "details",
              block == null || !report.indexed()
                  ? List.of()
                  : LookupDetails.of(block, explanation, sites));
          out.text("deniedBy", Explanation.deniedBy(report));
          facts(out, block, sites);
        });
  }

  /** The fields are the same for a path that led to no block. */
  private static void facts(JsonWriter out, @Nullable BlockReport block, List<SiteReport> sites)
      throws IOException {
    Findings findings = block == null ? null : block.findings();
    out.number("demand", findings == null ? 0 : findings.demand());
    out.time("restingUntil", findings == null ? null : findings.retryAt());
    out.object("file", findings == null ? null : findings.file(), ContentJson::file);
    out.object(
        "lastDecision", findings == null ? null : findings.lastDecision(), ContentJson::decision);
    out.number("leftOut", block == null ? 0 : block.gaps().denied());
    out.object("gone", block == null ? null : Removal.of(block), LookupJson::removal);
    out.list(
        "partOf",
        block == null ? List.<PartOf>of() : block.partOf(),
        (entry, part) -> partOf(entry, part, LookupDetails.siteOf(part, sites)));
    out.object("readers", block == null ? null : LookupDetails.fileOf(block), LookupJson::readers);
    out.list(
        "lastReads", block == null ? List.<LastRead>of() : block.lastReads(), LookupJson::lastRead);
  }

  private static void removal(JsonWriter out, Removal removal) throws IOException {
    out.time("time", removal.decision().time());
    out.text("cause", JsonWriter.lower(removal.cause()));
  }

  private static void partOf(JsonWriter out, PartOf part, @Nullable SiteReport site)
      throws IOException {
    out.text("kind", JsonWriter.lower(part.kind()));
    out.text("site", site == null ? null : site.name());
    out.text("label", site == null ? null : site.label());
    out.text("root", part.root().toString());
    out.time("time", part.time());
    out.text("token", part.token());
  }

  private static void readers(JsonWriter out, CachedFile file) throws IOException {
    out.number("bitswap", file.bitswapReaders());
    out.number("http", file.httpReaders());
    out.flag("estimated", file.areReadersEstimated());
    out.number("servedBytes", file.servedBytes());
  }

  private static void lastRead(JsonWriter out, LastRead read) throws IOException {
    out.text("reader", read.reader());
    out.text("over", read.overHttp() ? "http" : "bitswap");
    out.time("time", read.time());
  }
}
