package io.startrail.testbed;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Scenario;
import io.startrail.testbed.plan.Setup;
import io.startrail.testbed.plan.Variant;
import io.startrail.testbed.report.JsonReport;
import io.startrail.testbed.report.ReportFiles;
import io.startrail.testbed.report.Results;
import io.startrail.testbed.report.TextReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code startrail bench}. The system property {@code startrail.agentJar} names the agent. */
@Command(
    name = "bench",
    description =
        "Measure what the agent does for a modelled swarm, or with `kubo` for real Kubo readers.",
    modelTransformer = SizeOptions.class,
    subcommands = KuboBenchCommand.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = "%nSizes look like 256KiB or 3MB, rates are sizes a second, times look like 1m30s.")
public final class BenchCommand implements Callable<Integer> {
  private static final int WARM_UP_ROUNDS = 6;

  @SuppressWarnings("NullAway.Init") // Injected by picocli.
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "SCENARIO",
      arity = "0..1",
      description = "steady, adoption, flash-crowd, churn or locality.")
  private String scenarioName = "";

  @Option(names = "--quick", description = "Use small sizes, to end within 45 seconds.")
  private boolean quick;

  @Option(names = "--json", description = "Print the JSON instead of the table.")
  private boolean json;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the page, JSON and charts go. Default: bench-results/SCENARIO.")
  private @Nullable Path out;

  @Option(
      names = "--seed",
      split = ",",
      paramLabel = "N",
      description = "Default: 1. Several, as in 1,2,3, give the median and the range.")
  private List<Long> seeds = new ArrayList<>();

  @Option(
      names = "--arms",
      split = ",",
      paramLabel = "ARM",
      description = "Default: plain,thesis,startrail. Any arm of --ablate can be named too.")
  private List<String> armNames = new ArrayList<>();

  @Option(
      names = "--variants",
      split = ",",
      paramLabel = "NAME",
      description = "Such as pareto,files or light. Default: all that the scenario has.")
  private List<String> variantNames = new ArrayList<>();

  @Option(
      names = "--ablate",
      description =
          "Add the arms no-prefetch, no-ranking, no-turns, no-copy-limit and no-extras, and one for"
              + " each other policy.")
  private boolean ablate;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "An option for the startrail arm and its ablations, such as StorageMax=20MB.")
  private Map<String, String> overrides = new LinkedHashMap<>();

  @Option(
      names = "--time-scale",
      paramLabel = "N",
      description = "Run N times faster than real time. Figures are in scenario time.")
  private @Nullable Double timeScale;

  @Option(
      names = "--arm-time-scale",
      split = ",",
      paramLabel = "ARM=N",
      description = "Another time scale for an arm that needs less CPU, or more.")
  private Map<String, Double> armTimeScales = new LinkedHashMap<>();

  @Option(
      names = "--shrink",
      paramLabel = "N",
      description = "Divide every size and uplink by N, which saves CPU.")
  private int shrink = 1;

  @Option(names = "--verbose", description = "Show what the agents log.")
  private boolean verbose;

  @Override
  public Integer call() throws IOException {
    Experiment experiment;
    try {
      experiment = experiment();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), String.valueOf(e.getMessage()), e);
    }
    run(experiment);
    return 0;
  }

  private void run(Experiment experiment) throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    Path agentJar = agentJar();
    ReportFiles files =
        new ReportFiles(
            out == null ? Path.of("bench-results", experiment.scenario().label()) : out);
    Progress progress = new Progress(err, experiment.runs().size(), verbose);
    List<String> arguments = spec.root().commandLine().getParseResult().originalArgs();
    Results results =
        experiment.run(agentJar, progress, "startrail " + String.join(" ", arguments));
    PrintWriter stdout = spec.commandLine().getOut();
    stdout.print(json ? JsonReport.render(results) : TextReport.render(results));
    stdout.flush();
    results.warnings().forEach(warning -> err.println("Warning: " + warning));
    err.println("Report: " + files.write(results) + ", beside its JSON and charts");
    err.flush();
  }

  static Path agentJar() throws IOException {
    Path jar = Path.of(System.getProperty("startrail.agentJar", ""));
    if (!Files.isRegularFile(jar)) {
      throw new IOException("the system property startrail.agentJar does not name the agent's jar");
    }
    return jar.toAbsolutePath();
  }

  /** Throws IllegalArgumentException, with a message for the user. */
  Experiment experiment() {
    // The steady swarm is also accepted under the name that release 0.1.0 gave it.
    String name = scenarioName.equalsIgnoreCase("thesis") ? "steady" : scenarioName;
    Scenario scenario = Choices.one("scenario", name, List.of(Scenario.values()), Scenario::label);
    if (shrink < 1) {
      throw new IllegalArgumentException("--shrink takes 1 or more, not " + shrink);
    }
    Setup setup = SizeOptions.apply(spec, scenario, quick ? scenario.quick() : scenario.defaults());
    List<Variant> variants =
        variantNames.isEmpty()
            ? scenario.variants()
            : Choices.some("variant", variantNames, scenario.variants(), Variant::name);
    List<Long> chosenSeeds = seeds.isEmpty() ? List.of(1L) : seeds.stream().distinct().toList();
    List<Arm> arms = arms();
    Experiment experiment =
        new Experiment(
            scenario,
            setup.shrunk(shrink),
            timeScales(scenario, arms),
            quick ? 1 : WARM_UP_ROUNDS,
            variants,
            arms,
            chosenSeeds);
    // Sizes that do not fit together are refused now, not minutes into the run.
    experiment.runs().forEach(run -> run.trial().plan());
    return experiment;
  }

  private Map<String, Double> timeScales(Scenario scenario, List<Arm> arms) {
    Map<String, Double> scales = new LinkedHashMap<>();
    double usual = timeScale == null ? scenario.timeScale(quick) : timeScale;
    arms.forEach(arm -> scales.put(arm.name(), usual));
    armTimeScales.forEach(
        (name, scale) -> scales.put(Choices.one("arm", name, arms, Arm::name).name(), scale));
    for (double scale : scales.values()) {
      if (!(scale >= 0.1 && scale <= 100)) {
        throw new IllegalArgumentException("a time scale is from 0.1 to 100, not " + scale);
      }
    }
    return scales;
  }

  private List<Arm> arms() {
    Map<String, String> settings = checked(overrides);
    List<Arm> standard = Arm.standard(settings);
    List<Arm> ablations = Arm.ablations(settings);
    List<Arm> all = Stream.concat(standard.stream(), ablations.stream()).toList();
    List<Arm> named = armNames.isEmpty() ? standard : Choices.some("arm", armNames, all, Arm::name);
    return all.stream()
        .filter(arm -> named.contains(arm) || (ablate && ablations.contains(arm)))
        .toList();
  }

  static Map<String, String> checked(Map<String, String> overrides) {
    Map<String, String> checked = new TreeMap<>();
    overrides.forEach(
        (key, value) -> {
          var option = Choices.one("option", key, Options.all(), each -> each.key());
          if (List.of(Options.MODE, Options.LISTEN).contains(option)) {
            throw new IllegalArgumentException(
                "--set cannot change " + option + ": the testbed does");
          }
          try {
            checked.put(option.key(), Settings.DEFAULTS.with(option, value).text(option));
          } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                "--set %s cannot be '%s'; %s".formatted(option, value, e.getMessage()), e);
          }
        });
    return checked;
  }
}
