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
      description =
          "An nginx or Apache access log, JSON Lines, CSV of time,peer,cid,size, or one key a line."
              + " It may be gzipped. Use - for standard input.")
  private Path file;

  @CommandLine.Option(
      names = "--capacity",
      paramLabel = "SIZE",
      required = true,
      description = "How many blocks the cache holds or, with a unit such as 10GB, how many bytes.")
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
    Capacity room = room();
    try {
      ReplayReport result = compare(room, settings);
      spec.commandLine().getOut().append(json ? result.json() : result.table()).flush();
      return CommandLine.ExitCode.OK;
    } catch (IOException e) {
      return fail(Messages.cause(e));
    } catch (BadTraceException e) {
      return fail(String.valueOf(e.getMessage()));
    } catch (OutOfMemoryError e) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      return fail(
          "it does not fit, with this capacity, in a heap of %d MB; try JAVA_TOOL_OPTIONS=-Xmx%dm"
              .formatted(megabytes, 4 * megabytes));
    }
  }

  private ReplayReport compare(Capacity room, Settings settings)
      throws IOException, BadTraceException {
    try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
      Trace trace = TraceReader.read(in, wholeLines);
      if (room.inBytes() && !trace.hasSizes()) {
        throw new BadTraceException(
            "it has no sizes, so give --capacity in blocks, without a unit");
      }
      return ReplayReport.run(trace, room, settings);
    }
  }

  private Capacity room() {
    if (capacity.strip().matches(".*\\p{Alpha}")) {
      Settings sized = with(Settings.DEFAULTS, Options.STORAGE_MAX, "--capacity", capacity);
      return new Capacity(sized.get(Options.STORAGE_MAX), true);
    }
    Settings counted = with(Settings.DEFAULTS, Options.BLOCKS_MAX, "--capacity", capacity);
    return Capacity.ofBlocks(counted.get(Options.BLOCKS_MAX));
  }

  private Settings settings() {
    Settings settings = Settings.DEFAULTS;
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
