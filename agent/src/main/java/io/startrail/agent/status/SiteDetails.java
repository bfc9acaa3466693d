package io.startrail.agent.status;

import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.http.Response;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import io.startrail.names.Name;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a site's page shows.
 *
 * @param versions null if they were not asked for
 * @param nodeHost the host by which the client reached this node
 */
record SiteDetails(
    SiteReport site,
    List<RecordReport> records,
    @Nullable List<VersionReport> versions,
    UsageReport usage,
    @Nullable GatewayLinks gateway,
    String nodeHost) {

  Response toJson() {
    return JsonWriter.ok(this, (out, details) -> details.write(out));
  }

  private void write(JsonWriter out) throws IOException {
    SiteJson.site(out, site);
    out.object("links", ContentPath.parse(site.name()), this::links);
    out.list("records", records, SiteDetails::record);
    if (versions != null) {
      out.list("versions", versions, SiteJson::version);
    }
    out.object("usage", usage, UsageJson::ofSite);
  }

  private void links(JsonWriter out, ContentPath name) throws IOException {
    // Following a part of a name does not make the gateway answer for that name.
    boolean isPart = !name.segments().isEmpty() && !(name.name() instanceof Name.Fixed);
    GatewayLinks serving = isPart ? null : gateway;
    out.text("path", name.toString());
    out.text("uri", GatewayLinks.uriOf(name));
    out.text("gateway", serving == null ? null : serving.byPath(name, nodeHost));
    out.text("subdomain", serving == null ? null : serving.bySubdomain(name, nodeHost));
    out.text("domain", serving == null ? null : serving.byOwnDomain(name));
  }

  private static void record(JsonWriter out, RecordReport record) throws IOException {
    out.text("name", record.name().toString());
    out.number("sequence", record.sequence());
    out.time("expires", record.expiry());
    out.text("renewedBy", record.isSignedHere() ? "cache" : "publisher");
  }
}
