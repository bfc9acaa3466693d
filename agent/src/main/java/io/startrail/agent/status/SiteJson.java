package io.startrail.agent.status;

import static io.startrail.agent.status.JsonWriter.lower;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.http.Response;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The API's responses about sites. */
final class SiteJson {
  private SiteJson() {}

  /** With the name of the one site that the request was about, if there is one. */
  static Response sites(SitesStatus status, @Nullable ContentPath subject) {
    return JsonWriter.ok(
        status,
        (out, all) -> {
          if (subject != null) {
            out.text("site", subject.toString());
          }
          out.list("sites", all.sites(), SiteJson::site);
          out.number("sharedBytes", all.sharedBytes());
          out.texts("problems", all.problems());
        });
  }

  static Response added(SiteReport report, boolean isUpdate, List<String> problemsOfAll) {
    return JsonWriter.ok(
        report,
        (out, site) -> {
          names(out, site);
          out.texts("sources", sources(List.of(site)));
          out.flag("updated", isUpdate);
          out.texts(
              "problems", Stream.concat(problemsOfAll.stream(), site.problems().stream()).toList());
        });
  }

  static Response removed(NamedSite named, int pins, List<SiteReport> remaining) {
    return JsonWriter.ok(
        named,
        (out, site) -> {
          out.text("name", site.path().toString());
          out.text("label", Objects.toString(site.label(), null));
          out.number("unpinned", pins);
          out.texts("sources", sources(remaining));
        });
  }

  static Response history(SiteReport report, List<VersionReport> versions) {
    return JsonWriter.ok(
        report,
        (out, site) -> {
          names(out, site);
          out.list("versions", versions, SiteJson::version);
        });
  }

  static Response rolledBack(SiteReport report, Cid root) {
    return JsonWriter.ok(
        report,
        (out, site) -> {
          names(out, site);
          out.text("root", root.toString());
        });
  }

  private static void names(JsonWriter out, SiteReport site) throws IOException {
    out.text("name", site.name());
    out.text("label", site.label());
  }

  static void site(JsonWriter out, SiteReport site) throws IOException {
    names(out, site);
    out.texts("sources", sources(List.of(site)));
    out.texts(
        "tokens",
        site.listings().stream()
            .flatMap(each -> Stream.ofNullable(each.token()))
            .distinct()
            .toList());
    out.text("state", lower(site.state()));
    out.text("root", Objects.toString(site.root(), null));
    out.text("nextRoot", Objects.toString(site.nextRoot(), null));
    out.number("size", site.size());
    out.number("heldBytes", site.heldBytes());
    out.decimal("shareHeld", site.shareHeld());
    out.number("leftOut", site.leftOut());
    out.time("resolved", site.resolved());
    SiteReport.Lookup lookup = site.lookup();
    out.text("lookup", lookup == null ? null : lower(lookup));
    out.text("lookupFailure", site.lookupFailure());
    out.number("servedBytes", site.servedBytes());
    out.number("siblings", site.siblings());
    out.text("findable", lower(site.findable()));
    out.time("lookedUp", site.lookedUp());
    out.texts("problems", site.problems());
  }

  static void version(JsonWriter out, VersionReport version) throws IOException {
    out.text("root", version.root().toString());
    out.text("path", version.path());
    out.time("time", version.time());
    out.number("size", version.size());
    out.text("token", version.token());
    out.text("note", version.note());
    out.flag("current", version.current());
    out.text("held", lower(version.held()));
  }

  private static List<String> sources(List<SiteReport> sites) {
    return sites.stream()
        .flatMap(site -> site.listings().stream())
        .map(SiteListing::source)
        .distinct()
        .sorted()
        .map(JsonWriter::lower)
        .toList();
  }
}
