package io.startrail.testbed;

import io.startrail.testbed.crowd.Crowd;
import io.startrail.testbed.crowd.CrowdArm;
import io.startrail.testbed.crowd.CrowdRunner;
import io.startrail.testbed.crowd.Programs;
import io.startrail.testbed.crowd.SmallCrowd;
import io.startrail.testbed.crowd.TrialJournal;
import io.startrail.testbed.crowd.Workload;
import io.startrail.testbed.internet.Isolation;
import io.startrail.testbed.internet.Shell;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.report.Comparison;
import io.startrail.testbed.report.KuboReport;
import io.startrail.testbed.report.ReportFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code startrail bench kubo}. It starts itself again in a network namespace of its own. */
@Command(
    name = "kubo",
    description =
        "Measure flash crowds of real Kubo readers, in network namespaces with no way out.",
    sortOptions = false,
    abbreviateSynopsis = true)
public final class KuboBenchCommand implements Callable<Integer> {
  private static final String ISOLATED = "startrail.isolated";
  private static final String SMALL = "small";
  private static final String WIDE = "wide";
  private static final int MOST_JOBS = 5;

  @SuppressWarnings("NullAway.Init") // Injected by picocli.
  @Spec
  private CommandSpec spec;

  @Option(
      names = "--network",
      paramLabel = "KIND",
      description =
          "small, the default and a quick run: 7 DHT servers, no delay. wide: hundreds, with delay.")
  private String network = SMALL;

  @Option(
      names = "--seed",
      split = ",",
      paramLabel = "N",
      description = "Default: 1. Several give the median and the range.")
  private List<Long> seeds = new ArrayList<>();

  @Option(
      names = "--crowds",
      split = ",",
      paramLabel = "NAME",
      description = "Default: 12,30,12-serving,30-serving. On the wide network: 12,12-serving.")
  private List<String> crowdNames = new ArrayList<>();

  @Option(
      names = "--arms",
      split = ",",
      paramLabel = "ARM",
      description =
          "Default: plain,mirror,startrail. Also site, and with NABU_JAR set, nabu and site-nabu."
              + " On the wide network: mirror,site. Also plain, site-nabu, overhear-5, overhear-10.")
  private List<String> armNames = new ArrayList<>();

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "An option for the agents, such as Fetch.TakeTurns=false.")
  private Map<String, String> overrides = new LinkedHashMap<>();

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Let up to N crowds overlap, while one network is built at a time. Default: 1.")
  private int jobs = 1;

  @Option(
      names = "--kubo",
      paramLabel = "FILE",
      description = "Default: $KUBO, or what testbed/kubo/prepare has built.")
  private @Nullable Path kubo;

  @Option(names = "--json", description = "Print the JSON instead of the tables.")
  private boolean json;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the JSON and charts go. Default: bench-results/kubo.")
  private Path out = Path.of("bench-results", "kubo");

  @Option(
      names = "--keep",
      description = "Keep every node's repo and log, under the same directory.")
  private boolean keep;

  @Option(
      names = "--resume",
      description = "Run only the trials that trials.jsonl in that directory lacks.")
  private boolean resume;

  @Mixin private WideOptions wide = new WideOptions();

  /** The entry point inside the namespace. */
  public static void main(String[] arguments) {
    CommandLine command = new CommandLine(new KuboBenchCommand());
    command.setExecutionExceptionHandler(
        (failure, line, parsed) -> {
          line.getErr().println("startrail: " + failure.getMessage());
          return 1;
        });
    System.exit(command.execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    boolean isWide;
    List<Workload> workloads;
    List<CrowdArm> arms;
    Programs programs;
    try {
      isWide = Choices.one("network", network, List.of(SMALL, WIDE), name -> name).equals(WIDE);
      if (!isWide && wide.isAnyGiven()) {
        throw new IllegalArgumentException(
            "--content, --servers, --dark, --tcp-only, --holder-cpu, --findable and --trace need"
                + " --network wide");
      }
      arms = arms(isWide);
      workloads =
          isWide
              ? wide.workloads(crowds(Crowd.OF_TWELVE), !crowdNames.isEmpty(), arms)
              : crowds(Crowd.ALL).stream().<Workload>map(SmallCrowd::new).toList();
      if (jobs < 1 || jobs > MOST_JOBS) {
        throw new IllegalArgumentException("--jobs takes 1 to " + MOST_JOBS + ", not " + jobs);
      }
      programs = programs(arms.stream().anyMatch(CrowdArm::isOnNabu));
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), String.valueOf(e.getMessage()), e);
    }
    List<String> all = spec.root().commandLine().getParseResult().originalArgs();
    List<String> arguments =
        spec.parent() == null ? all : all.subList(all.indexOf(spec.name()) + 1, all.size());
    ReportFiles files = new ReportFiles(out);
    if (!Boolean.getBoolean(ISOLATED)) {
      return runIsolated(programs.agentJar(), arguments);
    }
    List<Long> chosenSeeds = seeds.isEmpty() ? List.of(1L) : seeds.stream().distinct().toList();
    PrintWriter err = spec.commandLine().getErr();
    Path trials = out.resolve("trials.jsonl");
    TrialJournal journal = resume ? TrialJournal.resume(trials) : TrialJournal.empty(trials);
    List<Comparison> results =
        new CrowdRunner(programs, journal, keep || wide.isTracing() ? out : null, err)
            .run(workloads, arms, chosenSeeds, jobs);
    KuboReport report =
        new KuboReport(
            isWide ? "Kubo on " + wide.shape(arms).description() : "Kubo flash crowds",
            "startrail bench kubo " + String.join(" ", arguments),
            Experiment.machine()
                + ", "
                + Shell.run(List.of(programs.kubo().toString(), "version")).strip(),
            programs.settings(),
            chosenSeeds,
            results);
    spec.commandLine().getOut().print(json ? report.json() : report.text());
    spec.commandLine().getOut().flush();
    err.println("Report: " + files.write(report) + ", beside its charts");
    err.flush();
    return 0;
  }

  private List<Crowd> crowds(List<Crowd> defaults) {
    return crowdNames.isEmpty()
        ? defaults
        : Choices.some("crowd", crowdNames, Crowd.ALL, Crowd::name);
  }

  private List<CrowdArm> arms(boolean isWide) {
    if (armNames.isEmpty()) {
      return isWide
          ? List.of(CrowdArm.MIRROR, CrowdArm.SITE)
          : List.of(CrowdArm.PLAIN, CrowdArm.MIRROR, CrowdArm.STARTRAIL);
    }
    List<CrowdArm> all = isWide ? CrowdArm.ON_WIDE_NETWORK : CrowdArm.ON_SMALL_NETWORK;
    return Choices.some("arm", armNames, all, CrowdArm::label);
  }

  private Programs programs(boolean needsNabu) throws IOException {
    Path binary = kubo != null ? kubo : KuboBuilder.findBinary(Path.of("")).orElse(null);
    if (binary == null || !Files.isExecutable(binary)) {
      throw new IllegalArgumentException(
          "Kubo was not found: run testbed/kubo/prepare in the checkout, or name an ipfs binary with --kubo");
    }
    Path nabu = Path.of(System.getenv().getOrDefault("NABU_JAR", ""));
    if (needsNabu && !Files.isRegularFile(nabu)) {
      throw new IllegalArgumentException(
          "the arms on Nabu need NABU_JAR: a jar of Nabu with its dependencies");
    }
    return new Programs(
        binary.toAbsolutePath(),
        BenchCommand.agentJar(),
        needsNabu ? nabu.toAbsolutePath() : null,
        BenchCommand.checked(overrides));
  }

  private static int runIsolated(Path agentJar, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(Isolation.wrapper());
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            // This JVM only directs the nodes, and its optimising compiler would take CPU from
            // them.
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-D" + ISOLATED + "=true",
            "-Dstartrail.agentJar=" + agentJar,
            "-cp",
            System.getProperty("java.class.path"),
            KuboBenchCommand.class.getName()));
    command.addAll(arguments);
    Process process = new ProcessBuilder(command).inheritIO().start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    return process.waitFor();
  }
}
