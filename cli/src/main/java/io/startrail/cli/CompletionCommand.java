package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * Fills a shell's script with a table of the commands. The script that picocli makes takes a value
 * such as {@code --site help} for a command, cannot complete {@code --repo=DIR}, and lets the shell
 * expand the names of files.
 */
@Command(
    name = "completion",
    description = {
      "Print the completion script for a shell.",
      "Try: source <(startrail completion)"
    })
final class CompletionCommand implements Callable<Integer> {
  private static final String ROW_OF_BASH = "    '%s') offer='%s' flags='%s' ;;";

  enum Shell {
    BASH("completion.bash", ROW_OF_BASH),
    ZSH("completion.bash", ROW_OF_BASH),
    FISH("completion.fish", "        case '%s'\n            printf '%%s\\n' '%s' '%s'");

    private final String template;
    private final String row;

    Shell(String template, String row) {
      this.template = template;
      this.row = row;
    }
  }

  /** What to offer after a command, or after one of its options. */
  private record Row(String after, String offer, String flags) {}

  @Parameters(
      arity = "0..1",
      paramLabel = "SHELL",
      description = "bash, zsh or fish. Default: the one script that suits bash and zsh.")
  private Shell shell = Shell.BASH;

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    CommandSpec root = requireNonNull(spec).root();
    List<Row> rows = new ArrayList<>();
    addRows(root, rows);
    String table =
        rows.stream()
            .map(row -> shell.row.formatted(row.after(), row.offer(), row.flags()))
            .collect(joining("\n"));
    try (InputStream in = requireNonNull(getClass().getResourceAsStream(shell.template))) {
      String script = new String(in.readAllBytes(), UTF_8).replace("ROWS", table);
      root.commandLine().getOut().append(script).flush();
    }
    return Exit.OK;
  }

  private static void addRows(CommandSpec command, List<Row> rows) {
    String name = command.qualifiedName();
    List<OptionSpec> options = command.options().stream().filter(each -> !each.hidden()).toList();
    String flags = options.stream().flatMap(each -> Stream.of(each.names())).collect(joining(" "));
    rows.add(new Row(name, offerAfter(command), flags));
    for (OptionSpec option : options) {
      if (option.arity().min() > 0) {
        for (String flag : option.names()) {
          rows.add(new Row(name + " " + flag, valuesOf(option), ""));
        }
      }
    }
    command.subcommands().values().forEach(below -> addRows(below.getCommandSpec(), rows));
  }

  private static String offerAfter(CommandSpec command) {
    CommandSpec named = command.helpCommand() ? command.root() : command;
    return Stream.concat(
            named.subcommands().keySet().stream(),
            command.positionalParameters().stream().limit(1).map(CompletionCommand::valuesOf))
        .collect(joining(" "))
        .strip();
  }

  private static String valuesOf(ArgSpec argument) {
    if (List.of(argument.auxiliaryTypes()).contains(Path.class)) {
      // publish takes one file as well as its DIR.
      return argument.isOption() && argument.paramLabel().equals("DIR") ? "<folder>" : "<file>";
    }
    Iterable<String> values = argument.completionCandidates();
    return values == null ? "" : String.join(" ", values).toLowerCase(Locale.ROOT);
  }
}
