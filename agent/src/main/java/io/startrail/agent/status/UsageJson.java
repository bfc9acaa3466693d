package io.startrail.agent.status;

import io.startrail.cache.report.Served;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageReport.PathReads;
import io.startrail.http.Response;
import java.io.IOException;

/** Readers and bytes over time, as the API gives them. */
final class UsageJson {
  private UsageJson() {}

  static Response ofNode(UsageReport usage) {
    return JsonWriter.ok(usage, UsageJson::periods);
  }

  static void ofSite(JsonWriter out, UsageReport usage) throws IOException {
    periods(out, usage);
    out.list("pathsToday", usage.pathsToday(), UsageJson::path);
    out.list("paths", usage.paths(), UsageJson::path);
  }

  private static void periods(JsonWriter out, UsageReport usage) throws IOException {
    out.time("since", usage.since());
    out.number("exactReaders", usage.exactReaders());
    out.list("hours", usage.hours(), UsageJson::period);
    out.list("days", usage.days(), UsageJson::period);
  }

  private static void period(JsonWriter out, Served served) throws IOException {
    out.time("start", served.start());
    out.object("bitswap", served.bitswap(), UsageJson::traffic);
    out.object("http", served.http(), UsageJson::traffic);
  }

  private static void traffic(JsonWriter out, Served.Traffic traffic) throws IOException {
    out.number("readers", traffic.readers());
    out.flag("estimated", traffic.readersEstimated());
    out.number("bytes", traffic.bytes());
  }

  private static void path(JsonWriter out, PathReads reads) throws IOException {
    out.text("path", reads.path());
    out.number("bitswap", reads.bitswap());
    out.number("http", reads.http());
    out.flag("exact", reads.isExact());
  }
}
