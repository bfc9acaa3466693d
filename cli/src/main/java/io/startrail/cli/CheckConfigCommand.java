package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Units.count;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.startrail.addresses.DnsResolvers;
import io.startrail.cache.SitesOnDisk;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.RouterEntry;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.settings.SiteListJson;
import io.startrail.cache.settings.Variables;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.config.ConfigFile;
import io.startrail.config.Overrides;
import io.startrail.node.RepoCheck;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import picocli.CommandLine.Command;

@Command(
    name = "check-config",
    description = "Check the repo's config and the denylists, as the agent and the node read them.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:no problems", "1:problems found", "2:bad usage"})
final class CheckConfigCommand extends ReportCommand {
  @Override
  Purpose purpose() {
    return Purpose.CHECK;
  }

  @Override
  JsonNode run(Path repo) {
    Overrides overrides = Overrides.ofThisProcess();
    SettingsReader.Result config = SettingsReader.read(repo, overrides);
    DenylistFiles files = new DenylistFiles(repo);
    DenylistFiles.Loaded denylists = files.load();
    Path file = ConfigFile.in(repo);

    // The node's words on a file that is not JSON would only repeat ours.
    RepoCheck node =
        config.reading() == SettingsReader.Reading.PARSED
            ? RepoCheck.of(repo, overrides)
            : new RepoCheck(List.of(), List.of());
    SitesOnDisk sites = new SitesOnDisk(repo);
    ObjectNode report = Json.object();
    report.put(
        "ok",
        config.problems().isEmpty()
            && denylists.problems().isEmpty()
            && node.problems().isEmpty()
            && sites.problems().isEmpty());
    report
        .putObject("config")
        .put("path", file.toString())
        .put("exists", Files.exists(file))
        .put("ok", config.problems().isEmpty());
    ObjectNode settings = report.putObject("settings");
    ArrayNode given = report.putArray("given");
    for (Option<?> option : Options.all()) {
      settings.set(option.key(), valueOf(config, option));
      if (config.settings().isSet(option)) {
        given.add(option.key());
      }
    }
    ObjectNode variables = report.putObject("variables");
    Variables.settingsIn(overrides).forEach(each -> variables.put(each.source(), each.text()));
    ObjectNode denylist = report.putObject("denylist");
    denylist.put("rules", denylists.denylist().rules()).put("badLines", denylists.badLines());
    denylist.set(
        "files", Json.MAPPER.valueToTree(files.files().stream().map(Path::toString).toList()));
    ArrayNode notes = report.putArray("notes");
    node.warnings().forEach(notes::add);
    Variables.notesOn(overrides).forEach(notes::add);
    IgnoredKeys.in(repo).forEach(notes::add);
    denylists.notes(config.settings(), sites.names()).forEach(notes::add);
    if (!sites.names().isEmpty()) {
      notes.add(
          "beside its config, the cache keeps "
              + count(sites.names().size(), "added or own site")
              + "; see startrail sites");
    }
    ArrayNode problems = report.putArray("problems");
    config.problems().forEach(problems::add);
    node.problems().forEach(problem -> problems.add("startrail node would not start: " + problem));
    denylists.problems().forEach(problems::add);
    sites.problems().forEach(problems::add);
    if (!denylists.complete()) {
      problems.add("a cache that starts now stays off until every denylist can be read");
    }
    return report;
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    JsonNode config = report.path("config");
    out.println(
        "Config: "
            + text(config.path("path"))
            + (config.path("exists").asBoolean() ? "" : " (does not exist)"));
    if (config.path("ok").asBoolean()) {
      for (JsonNode key : report.path("given")) {
        out.printf("  %-34s %s%n", text(key), report.path("settings").path(key.asText()));
      }
      out.printf(
          "  Every %soption has its default.%n", report.path("given").isEmpty() ? "" : "other ");
    } else {
      out.println("  Not usable: a running agent keeps its last settings, a new one starts off.");
    }
    if (!report.path("variables").isEmpty()) {
      out.println("Variables, which come before the config:");
      report
          .path("variables")
          .forEachEntry((name, value) -> out.println("  " + name + "=" + text(value)));
    }
    JsonNode files = report.at("/denylist/files");
    out.printf(
        "Denylists: %s in %s%n",
        count(report.at("/denylist/rules").asLong(), "rule"), count(files.size(), "file"));
    files.forEach(file -> out.println("  " + text(file)));
    report.path("notes").forEach(note -> out.println("Note: " + text(note)));
    report.path("problems").forEach(problem -> out.println("PROBLEM: " + text(problem)));
    if (report.path("ok").asBoolean()) {
      out.println("OK");
    }
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("ok").asBoolean() ? Exit.OK : Exit.FAILED;
  }

  /** The value as it was understood, in one spelling that a config accepts: sizes are bytes. */
  private static <T> JsonNode valueOf(SettingsReader.Result config, Option<T> option) {
    if (option.isAutomatic() && !config.settings().isSet(option)) {
      return TextNode.valueOf(option.defaultText());
    }
    if (option.equals(Options.SITES)) {
      return describe(config.settings().get(Options.SITES));
    }
    if (option.equals(Options.DELEGATED_ROUTERS)) {
      List<RouterEntry> routers = config.settings().get(Options.DELEGATED_ROUTERS);
      return Json.MAPPER.valueToTree(routers.stream().map(RouterEntry::toString).toList());
    }
    T value = config.settings().get(option);
    if (value instanceof Number || value instanceof Boolean) {
      return Json.MAPPER.valueToTree(value);
    }
    if (value instanceof DnsResolvers resolvers) {
      return Json.MAPPER.valueToTree(new TreeMap<>(resolvers.urls()));
    }
    if (value instanceof Collection<?> items) {
      return Json.MAPPER.valueToTree(
          items.stream().map(item -> lower(item.toString())).sorted().toList());
    }
    return TextNode.valueOf(
        value instanceof Duration time ? Units.duration(time) : lower(value.toString()));
  }

  private static JsonNode describe(List<SiteEntry> sites) {
    try {
      return Json.MAPPER.readTree(SiteListJson.of(sites));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
