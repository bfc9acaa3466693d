package io.startrail.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.SitesOnDisk;
import io.startrail.cache.site.SiteText;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.store.StoredBlocks;
import io.startrail.cache.text.Messages;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.cli.export.CarExport;
import io.startrail.cli.export.Output;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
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
    name = "export",
    description = {
      "Write a site, or an old version of it, as a CAR that ipfs dag import takes.",
      "It reads the cache's files, so the node need not be running."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:the CAR is whole",
      "1:a block is damaged, or the CAR cannot be written",
      "2:bad usage",
      "4:the site, or a block of it, is not in the cache"
    })
final class ExportCommand implements Callable<Integer> {
  @Mixin private RepoOption repo = new RepoOption();

  @Parameters(paramLabel = "SITE", description = SiteArgument.DESCRIPTION)
  private String site = "";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      converter = PathArgument.class,
      description = "The file to write. Default: standard output.")
  private @Nullable Path output;

  @Option(names = "--json", description = "Print JSON. It needs --output.")
  private boolean json;

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Path file = file();
    Path existing = repo.existing(Purpose.ACT, Exit.FAILED);
    CarExport export = new CarExport(new StoredBlocks(existing));
    try {
      Target version = versionIn(existing);
      Cid root = export.locate(version.root(), version.segments());
      report(Output.write(file, out -> export.write(root, out)), file);
      return Exit.OK;
    } catch (CarExport.MissingBlock e) {
      throw new Failure(Exit.NOT_CACHED, Failure.describe(e));
    }
  }

  /** Null for standard output. */
  private @Nullable Path file() {
    Path file = output == null || output.toString().matches("-|/dev/stdout") ? null : output;
    if (file != null && (file.toString().isEmpty() || Files.isDirectory(file))) {
      throw new Failure(Exit.USAGE, "--output must name a file, such as site.car");
    }
    if (file == null && json) {
      throw new Failure(
          Exit.USAGE, "--json needs --output, as the CAR would go where the JSON does");
    }
    if (file == null ? Terminal.isStandardOutput() : Terminal.isAt(file)) {
      throw new Failure(Exit.USAGE, "a CAR is not for a terminal; give --output FILE, or a pipe");
    }
    return file;
  }

  private Target versionIn(Path repo) throws IOException {
    SitesOnDisk sites = new SitesOnDisk(repo);
    ContentPath path;
    try {
      path = SiteText.parse(site, sites::nameOf);
    } catch (MalformedException e) {
      throw unknown(String.valueOf(e.getMessage()), sites);
    }
    Target version = sites.resolve(path);
    if (version == null) {
      throw unknown("the cache knows no version of " + path, sites);
    }
    return version;
  }

  private static Failure unknown(String what, SitesOnDisk sites) {
    return new Failure(
        Exit.NOT_CACHED,
        Stream.concat(Stream.of(what), sites.problems().stream()).collect(joining("; ")));
  }

  private void report(CarExport.Written written, @Nullable Path file) {
    CommandLine command = requireNonNull(spec).commandLine();
    PrintWriter out = file == null ? command.getErr() : command.getOut();
    if (json) {
      Json.print(
          out,
          Json.object()
              .put("root", written.root().toString())
              .put("blocks", written.blocks())
              .put("bytes", written.bytes())
              .put("file", String.valueOf(file)));
    } else {
      out.printf(
          "Exported %s%s (%s, %s).%n",
          written.root(),
          file == null ? "" : " to " + Messages.escape(file.toString()),
          Units.count(written.blocks(), "block"),
          Units.bytes(written.bytes()));
    }
    out.flush();
  }
}
