package io.startrail.testbed;

import io.startrail.testbed.crowd.Content;
import io.startrail.testbed.crowd.Crowd;
import io.startrail.testbed.crowd.CrowdArm;
import io.startrail.testbed.crowd.LargeSite;
import io.startrail.testbed.crowd.WideCrowds;
import io.startrail.testbed.crowd.WideSetup;
import io.startrail.testbed.crowd.Workload;
import io.startrail.testbed.internet.CpuQuota;
import io.startrail.testbed.wide.Shape;
import io.startrail.testbed.wide.WideNetwork;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code startrail bench kubo} that only the wide network takes. */
final class WideOptions {
  private static final int SERVERS = 400;

  /** Fewer servers when up to a tenth of them run the agent, since each of those is a JVM. */
  private static final int SERVERS_WHEN_OVERHEARING = 120;

  private static final int MOST_AGENTS = 40;
  private static final int MOST_FILES = 20_000;
  private static final int DARK_PERCENT = 25;
  private static final double LEAST_CORES = 0.05;

  @Option(
      names = "--content",
      split = ",",
      paramLabel = "KIND",
      description = "Wide network: what the crowds read. Default: file,site.")
  private List<String> contentNames = new ArrayList<>();

  @Option(
      names = "--servers",
      paramLabel = "N",
      description = "Wide network: the DHT's size. Default: 400, or 120 if an arm overhears.")
  private @Nullable Integer servers;

  @Option(
      names = "--dark",
      paramLabel = "PERCENT",
      description = "Wide network: the servers that never answer. Default: 25.")
  private @Nullable Integer darkPercent;

  @Option(
      names = "--tcp-only",
      description = "Wide network: nobody listens on QUIC. By default everybody but Nabu does.")
  private boolean tcpOnly;

  @Option(
      names = "--holder-cpu",
      paramLabel = "CORES",
      description = "Wide network: a quota for the mirror and for each cache, such as 0.5.")
  private @Nullable Double holderCores;

  @Option(
      names = "--findable",
      paramLabel = "FILES",
      description = "Wide network: in place of crowds, time how soon such a site can be found.")
  private @Nullable Integer findableFiles;

  @Option(
      names = "--trace",
      description = "Wide network: as --keep, with a packet log and the Kubos' debug logs.")
  private boolean trace;

  boolean isTracing() {
    return trace;
  }

  boolean isAnyGiven() {
    return !contentNames.isEmpty()
        || servers != null
        || darkPercent != null
        || tcpOnly
        || holderCores != null
        || findableFiles != null
        || trace;
  }

  Shape shape(List<CrowdArm> arms) {
    boolean overhears = arms.stream().anyMatch(CrowdArm::overhears);
    int count = servers != null ? servers : overhears ? SERVERS_WHEN_OVERHEARING : SERVERS;
    if (arms.stream().anyMatch(arm -> arm.overhearers(count) > MOST_AGENTS)) {
      throw new IllegalArgumentException(
          "--servers %d would start more than %d agents".formatted(count, MOST_AGENTS));
    }
    Shape shape = new Shape(count, darkPercent != null ? darkPercent : DARK_PERCENT);
    return tcpOnly ? shape : shape.withQuic();
  }

  /** Throws IllegalArgumentException, with a message for the user. */
  List<Workload> workloads(List<Crowd> crowds, boolean namesCrowds, List<CrowdArm> arms) {
    List<Content.Kind> all = List.of(Content.Kind.values());
    List<Content.Kind> kinds =
        contentNames.isEmpty()
            ? all
            : Choices.some("content", contentNames, all, Content.Kind::label);
    if (findableFiles != null) {
      checkFindable(findableFiles, arms, namesCrowds || !contentNames.isEmpty());
    }
    Shape shape = shape(arms);
    OptionalDouble quota = quota();
    WideSetup setup = new WideSetup(binary(), shape, quota, trace);
    return List.of(
        findableFiles != null
            ? new LargeSite(setup, findableFiles)
            : new WideCrowds(setup, crowds, kinds));
  }

  private static void checkFindable(int files, List<CrowdArm> arms, boolean namesCrowds) {
    if (files < 1 || files > MOST_FILES) {
      throw new IllegalArgumentException(
          "--findable takes 1 to %d files, not %d".formatted(MOST_FILES, files));
    }
    if (!arms.stream().allMatch(CrowdArm::holdsBeforehand)) {
      throw new IllegalArgumentException("--findable takes the arms mirror, site and site-nabu");
    }
    if (namesCrowds) {
      throw new IllegalArgumentException("--findable has no crowds: drop --crowds and --content");
    }
  }

  private OptionalDouble quota() {
    if (holderCores == null) {
      return OptionalDouble.empty();
    }
    int cores = Runtime.getRuntime().availableProcessors();
    if (!(holderCores >= LEAST_CORES && holderCores <= cores)) {
      throw new IllegalArgumentException(
          "--holder-cpu takes %s to %d cores, not %s".formatted(LEAST_CORES, cores, holderCores));
    }
    Optional<String> obstacle = CpuQuota.obstacle();
    if (obstacle.isPresent()) {
      throw new IllegalArgumentException(obstacle.get());
    }
    return OptionalDouble.of(holderCores);
  }

  private static Path binary() {
    return WideNetwork.findBinary(Path.of(""))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "the wide network is not built: run testbed/kubo/prepare, and then this"
                        + " command, in the checkout"));
  }
}
