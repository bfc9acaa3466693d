package io.startrail.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cli.folder.FolderDag;
import io.startrail.cli.folder.FolderImporter;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import io.startrail.names.SigningKey;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "publish",
    description = {
      "Upload a folder or a file to a cache, which keeps and serves it.",
      "It gets the CID of ipfs add -r --cid-version=1. Only the blocks that the cache lacks are sent."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:it is on the cache's disk, and the site's name points to it",
      "1:a file cannot be read, the cache refused, or the connection broke",
      "2:bad usage",
      "3:no cache answers"
    })
final class PublishCommand implements Callable<Integer> {
  /** For a node that was started a moment ago, or a cache that is busy. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

  private static final Duration USUAL_START = Duration.ofSeconds(3);

  @Parameters(paramLabel = "DIR", converter = PathArgument.class, description = "What to publish.")
  private @Nullable Path folder;

  @Option(
      names = "--site",
      paramLabel = "NAME",
      description = "Point this site's IPNS name to it. The cache makes the key of a new site.")
  private @Nullable String site;

  @Option(
      names = "--key",
      paramLabel = "FILE",
      converter = PathArgument.class,
      description = "Give a new site this key, from ipfs key export, and so keep its name.")
  private @Nullable Path keyFile;

  @Option(
      names = "--name",
      paramLabel = "NOTE",
      description = "A note to keep with this version, such as its commit.")
  private String note = "";

  @Option(names = "--hidden", description = "Take files whose names begin with a dot too.")
  private boolean hidden;

  @Option(names = "--only-hash", description = "Print the CID, and send nothing. Needs no node.")
  private boolean onlyHash;

  @Option(
      names = {"-q", "--quiet"},
      description = "Print only the CID.")
  private boolean quiet;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Mixin private DestinationOptions destination = new DestinationOptions();
  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    CommandLine command = requireNonNull(spec).commandLine();
    Path top = checkedFolder();
    PrintWriter err = quiet ? new PrintWriter(Writer.nullWriter()) : command.getErr();
    JsonNode report;
    try (Progress progress = new Progress(err, Terminal.isStandardError(), System::nanoTime)) {
      report = onlyHash ? describe(hash(top, progress)) : publish(top, progress, command.getErr());
    }
    print(report, command.getOut());
    return Exit.OK;
  }

  private Path checkedFolder() {
    // An unset variable in a script must not publish the working directory, or skip the site.
    if (folder == null || folder.toString().isEmpty()) {
      throw new Failure(Exit.USAGE, "DIR is empty; for the working directory, write a dot");
    }
    if (site != null) {
      checkUsage("--site", () -> new SiteLabel(requireNonNull(site)));
    } else if (keyFile != null) {
      throw new Failure(Exit.USAGE, "--key needs --site");
    }
    return folder;
  }

  private JsonNode publish(Path top, Progress progress, PrintWriter warnings) throws IOException {
    long start = System.nanoTime();
    Supplier<Destination> finder = destination.resolve();
    byte[] key =
        keyFile == null ? null : SmallFile.read(keyFile, SigningKey.MAX_EXPORTED_BYTES, "a key");
    if (!destination.isLocal() && finder.get().exposesToken()) {
      warnings.println(
          "startrail: over plain HTTP, others on the way can read the token; use https");
      warnings.flush();
    }
    FolderDag dag = hash(top, progress);
    checkUsage("--name", () -> PinRequest.of(dag.root(), note, null));
    String label = site == null ? "" : site;
    Retries retries = new Retries(USUAL_START, LONGEST_WAIT, progress);
    Destination cache = retries.get(finder, failure -> failure.exitCode == Exit.NOT_RUNNING);
    DeployClient client = new DeployClient(cache);
    try (Deploy deploy =
        retries.get(() -> new Deploy(client, label, dag, progress), failure -> failure.mayPass)) {
      if (key != null) {
        deploy.importKey(label, key);
      }
      deploy.sendWhatIsLacking();
      JsonNode reply = deploy.commit(note);
      progress.line(
          "Published %s (%s) in %s; sent %s in %s."
              .formatted(
                  Units.count(dag.files(), "file"),
                  Units.bytes(dag.bytes()),
                  Units.elapsed(start),
                  Units.bytes(deploy.sentBytes()),
                  Units.count(deploy.sentBlocks(), "block")));
      ObjectNode report =
          describe(dag)
              .put("sentBlocks", deploy.sentBlocks())
              .put("sentBytes", deploy.sentBytes())
              .put("site", reply.path("site").textValue())
              .put("name", reply.path("name").textValue());
      GatewayLinks gateway =
          GatewayLinks.of(reply.path("gateway").asText(), reply.path("subdomains").textValue());
      addLinks(report, gateway, cache.nodeHost(), top);
      return report;
    }
  }

  private FolderDag hash(Path top, Progress progress) throws IOException {
    return FolderImporter.read(
        top,
        hidden,
        (files, bytes) ->
            progress.update(
                () -> "Hashing: " + Units.count(files, "file") + ", " + Units.bytes(bytes)));
  }

  private static ObjectNode describe(FolderDag dag) {
    return Json.object()
        .put("cid", dag.root().toString())
        .put("files", dag.files())
        .put("blocks", dag.blocks())
        .put("bytes", dag.bytes());
  }

  private static void addLinks(
      ObjectNode report, @Nullable GatewayLinks gateway, String nodeHost, Path top) {
    List<ContentPath> paths = new ArrayList<>();
    paths.add(ContentPath.of(Cid.parse(report.path("cid").asText())));
    if (report.path("name").isTextual()) {
      paths.add(siteName(report.path("name").asText()));
    }
    ArrayNode links = report.putArray("links");
    paths.forEach(path -> links.add(GatewayLinks.uriOf(path)));
    if (gateway != null) {
      paths.stream()
          .flatMap(path -> Stream.ofNullable(gateway.byPath(path, nodeHost)))
          .forEach(url -> links.add(url + (Files.isDirectory(top) ? "/" : "")));
      // Of a site only its name's, so that its readers' storage outlasts this version.
      Stream.ofNullable(gateway.bySubdomain(paths.get(paths.size() - 1), nodeHost))
          .forEach(links::add);
    }
  }

  private static ContentPath siteName(String text) {
    try {
      return ContentPath.parse(text);
    } catch (MalformedException e) {
      throw new Failure("it is published, but the server gave its name as " + Messages.quote(text));
    }
  }

  private void print(JsonNode report, PrintWriter out) {
    if (json) {
      Json.print(out, report);
    } else {
      out.println(report.path("cid").asText());
      if (!quiet) {
        report.path("links").forEach(link -> out.println(Json.text(link)));
      }
    }
    out.flush();
  }

  private static void checkUsage(String option, Runnable check) {
    try {
      check.run();
    } catch (Refused e) {
      throw new Failure(Exit.USAGE, option + " is not valid: " + e.getMessage());
    }
  }
}
