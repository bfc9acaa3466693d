package io.startrail.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.settings.SiteList;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.SigningKey;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = {
      "Follow a site from now on, without editing the config. Adding it again replaces its options.",
      "With --key or --new-key, add an own site instead, and print its IPNS name."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:added", "1:it could not be added", "2:bad usage", "3:no agent answers"})
final class SitesAddCommand extends ReportCommand {
  private static final Duration TIME_FOR_KEY = Duration.ofMinutes(1);

  @Parameters(
      paramLabel = "SITE",
      description = "An IPNS name, a domain, a CID or a link to one; or an own site's label.")
  private String site = "";

  @Option(
      names = "--refresh",
      paramLabel = "TIME",
      description = "How often to look its name up, such as 5m. Default: the record's TTL.")
  private @Nullable String refresh;

  @Option(
      names = "--storage-max",
      paramLabel = "SIZE",
      description = "The most disk that it may pin, such as 2GB.")
  private @Nullable String storageMax;

  @Option(
      names = "--origin",
      paramLabel = "ADDRESS",
      description = "A peer's multiaddr or a gateway's URL to fetch it from. May be repeated.")
  private List<String> origins = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "FILE",
      converter = PathArgument.class,
      description = "Sign the own site's name with this key, from ipfs key export.")
  private @Nullable Path keyFile;

  @Option(names = "--new-key", description = "Have the cache make the own site's key.")
  private boolean newKey;

  @Override
  JsonNode run(Path repo) {
    return keyFile == null && !newKey ? follow(repo) : addOwn(repo);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    String name = Json.text(report.path("name"));
    if (keyFile != null || newKey) {
      out.println(name);
      progress("Deploy to it with: startrail publish DIR --site " + site);
      return;
    }
    out.println(
        (report.path("updated").asBoolean() ? "Updated " : "Following ")
            + name
            + ". See how it stands with: startrail sites");
    if (FollowedSites.hasSource(report, "config")) {
      out.println("The config lists it too, and its options there count.");
    }
    Rows.printProblems(report, out);
  }

  private JsonNode follow(Path repo) {
    try {
      SiteList.entryOf(site, refresh, storageMax, origins);
    } catch (IllegalArgumentException e) {
      boolean mayBeLabel = site.matches("[a-z][a-z0-9_-]{0,30}");
      throw new Failure(
          Exit.USAGE,
          e.getMessage() + (mayBeLabel ? "; for an own site, give --new-key or --key FILE" : ""));
    }
    StringJoiner query = new StringJoiner("&", "/api/sites/add?", "");
    query.add(AgentClient.parameter("site", site));
    query.add(
        AgentClient.parameter(
            "origins", origins.stream().map(String::strip).collect(joining("\n"))));
    if (refresh != null) {
      query.add(AgentClient.parameter("refresh", refresh));
    }
    if (storageMax != null) {
      query.add(AgentClient.parameter("storageMax", storageMax));
    }
    return AgentClient.of(repo).post(query.toString());
  }

  private JsonNode addOwn(Path repo) {
    if (keyFile != null && newKey) {
      throw new Failure(Exit.USAGE, "give --key or --new-key, and not both");
    }
    if (refresh != null || storageMax != null || !origins.isEmpty()) {
      throw new Failure(Exit.USAGE, "an own site takes no --refresh, --storage-max or --origin");
    }
    try {
      new SiteLabel(site);
    } catch (Refused e) {
      throw new Failure(Exit.USAGE, Messages.quote(site) + " is no label: " + e.getMessage());
    }
    if (keyFile != null) {
      byte[] key = SmallFile.read(keyFile, SigningKey.MAX_EXPORTED_BYTES, "a key");
      new DeployClient(Destination.local(repo))
          .post("key", Map.of("site", site), DeployClient.Body.of(key), TIME_FOR_KEY);
    }
    // A site that has its key already keeps it.
    return AgentClient.of(repo).post("/api/sites/add?" + AgentClient.parameter("label", site));
  }
}
