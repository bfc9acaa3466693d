package io.startrail.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.text.Messages;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * A command that makes a JSON report about one repo. Its text and its exit code are both derived
 * from that report, so the three always agree.
 */
abstract class ReportCommand implements Callable<Integer> {
  @Mixin private RepoOption repo = new RepoOption();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Spec private @Nullable CommandSpec spec;

  abstract JsonNode run(Path repo) throws IOException;

  abstract void print(JsonNode report, PrintWriter out);

  int exitCode(JsonNode report) {
    return Exit.OK;
  }

  /** Decides among several repos, where no flag or variable names one. */
  Purpose purpose() {
    return Purpose.ACT;
  }

  /** Whether it may run before the node's first start has made the repo. */
  boolean makesRepo() {
    return false;
  }

  /** Tells of work that is under way. It goes to standard error, so the report stays clean. */
  final void progress(String line) {
    PrintWriter err = requireNonNull(spec).commandLine().getErr();
    err.println(Messages.escape(line));
    err.flush();
  }

  @Override
  public final Integer call() throws IOException {
    CommandSpec parent = requireNonNull(spec).parent();
    if (!parent.commandLine().getParseResult().matchedOptions().isEmpty()) {
      throw new Failure(Exit.USAGE, "options go after \"" + spec.name() + "\"");
    }
    JsonNode report =
        run(makesRepo() ? repo.path(purpose()) : repo.existing(purpose(), Exit.FAILED));
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
    if (json) {
      Json.print(out, report);
    } else {
      print(report, out);
    }
    out.flush();
    return exitCode(report);
  }
}
