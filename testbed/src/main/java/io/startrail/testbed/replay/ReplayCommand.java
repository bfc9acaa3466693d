package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "replay",
    description = "Run a request trace through a policy, beside LRU, Caffeine and the optimum.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class ReplayCommand implements Callable<Integer> {
  private static final List<Option<?>> TUNABLE =
      Options.all().stream()
          .filter(o -> o.key().startsWith("Popularity.") || o.equals(Options.PIN_WATERMARK))
          .toList();

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "TRACE",
      description = "One key a line, or CSV of time,peer,cid,size. Use - for standard input.")
  private Path file;

  @CommandLine.Option(
      names = "--capacity",
      paramLabel = "BLOCKS",
      required = true,
      description = "How many blocks the cache holds.")
  private String capacity;

  @CommandLine.Option(
      names = "--policy",
      paramLabel = "NAME",
      description = "window (the default), share or adaptive.")
  private @Nullable String policy;

  @CommandLine.Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "A Popularity setting or PinWatermark, such as Popularity.Hop=1m. Repeatable.")
  private Map<String, String> overrides = new LinkedHashMap<>();

  @CommandLine.Option(
      names = "--keys",
      description = "Take each whole line as a key, even if it holds spaces or commas.")
  private boolean wholeLines;

  @CommandLine.Option(names = "--json", description = "Print JSON instead of a table.")
  private boolean json;

  @CommandLine.Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Override
  public Integer call() {
    Settings settings = settings();
    try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
      Trace trace = TraceReader.read(in, wholeLines);
      Comparison result = Comparison.run(trace, settings.get(Options.BLOCKS_MAX), settings);
      spec.commandLine().getOut().append(json ? result.json() : result.table()).flush();
      return CommandLine.ExitCode.OK;
    } catch (IOException e) {
      return fail(Messages.cause(e));
    } catch (BadTraceException e) {
      return fail(String.valueOf(e.getMessage()));
    }
  }

  private Settings settings() {
    Settings settings = with(Settings.DEFAULTS, Options.BLOCKS_MAX, "--capacity", capacity);
    for (Map.Entry<String, String> override : overrides.entrySet()) {
      Option<?> option = tunable(override.getKey());
      settings = with(settings, option, option.key(), override.getValue());
    }
    return policy == null ? settings : with(settings, Options.POLICY, "--policy", policy);
  }

  private Option<?> tunable(String key) {
    return TUNABLE.stream()
        .filter(option -> option.key().equalsIgnoreCase(key))
        .findFirst()
        .orElseThrow(() -> usage("--set does not take " + quote(key) + "; allowed: " + TUNABLE));
  }

  private Settings with(Settings settings, Option<?> option, String name, String value) {
    try {
      return settings.with(option, value);
    } catch (IllegalArgumentException e) {
      throw usage(name + " is " + quote(value) + "; " + e.getMessage());
    }
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }

  private int fail(String cause) {
    String name = Messages.escape(file.toString());
    spec.commandLine().getErr().println("startrail: cannot replay " + name + ": " + cause);
    return CommandLine.ExitCode.SOFTWARE;
  }
}
