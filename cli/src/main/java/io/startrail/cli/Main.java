package io.startrail.cli;

import io.startrail.cache.text.Messages;
import io.startrail.node.loop.NettyWarnings;
import io.startrail.testbed.BenchCommand;
import io.startrail.testbed.replay.ReplayCommand;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
    name = "startrail",
    description = "An adaptive cache for IPFS nodes. Start with: startrail demo",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    subcommands = {
      DemoCommand.class,
      InitCommand.class,
      NodeCommand.class,
      IdCommand.class,
      PublishCommand.class,
      StatusCommand.class,
      TopCommand.class,
      WhyCommand.class,
      PeersCommand.class,
      SitesCommand.class,
      TokensCommand.Root.class,
      ExportCommand.class,
      PurgeCommand.class,
      CheckConfigCommand.class,
      BenchCommand.class,
      ReplayCommand.class,
      CompletionCommand.class,
      CommandLine.HelpCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    NettyWarnings.avoid();
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    CommandLine root = new CommandLine(new Main());
    addHelpBelow(root);
    return root.setExpandAtFiles(false)
        .registerConverter(Path.class, Main::path)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((error, args) -> misused(error))
        .setExecutionExceptionHandler((error, command, parsed) -> failed(error, command))
        .setExecutionStrategy(Main::run);
  }

  private static void addHelpBelow(CommandLine parent) {
    for (CommandLine command : parent.getSubcommands().values()) {
      if (command.getCommandSpec().findOption("--help") == null) {
        OptionSpec.Builder help = OptionSpec.builder("-h", "--help").description("Show this help.");
        command.getCommandSpec().addOption(help.usageHelp(true).build());
      }
      addHelpBelow(command);
    }
  }

  private static Path path(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new CommandLine.TypeConversionException(Failure.describe(e));
    }
  }

  private static int run(ParseResult parsed) {
    ParseResult command = parsed.subcommand();
    if (command != null
        && command.commandSpec().name().equals("bench")
        && parsed.asCommandLineList().stream().noneMatch(CommandLine::isUsageHelpRequested)) {
      try {
        System.setProperty(AgentJar.PROPERTY, AgentJar.path().toString());
      } catch (Failure e) {
        return failed(e, command.commandSpec().commandLine());
      }
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private static int misused(ParameterException error) {
    CommandLine command = error.getCommandLine();
    PrintWriter err = command.getErr();
    if (command.getParent() == null && command.getParseResult().originalArgs().isEmpty()) {
      command.usage(err);
      return Exit.USAGE;
    }
    err.println("startrail: " + Messages.escape(String.valueOf(error.getMessage())));
    UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See: " + command.getCommandSpec().qualifiedName() + " --help");
    return Exit.USAGE;
  }

  private static int failed(Exception error, CommandLine command) {
    int exitCode = error instanceof Failure failure ? failure.exitCode : Exit.FAILED;
    // After Ctrl-C, failures are caused by the clean-up itself, and are not worth printing.
    if (!Workspace.isClosing()) {
      String message = Messages.escape(Failure.describe(error));
      command.getErr().println("startrail: " + message);
      if (command.getParseResult().hasMatchedOption("--json")) {
        Json.print(command.getOut(), Json.object().put("error", message));
      }
    }
    return exitCode;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"startrail " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
