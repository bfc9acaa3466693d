package io.startrail.testbed.plan;

import static io.startrail.testbed.plan.Parameter.ARRIVAL;
import static io.startrail.testbed.plan.Parameter.BLOCK_SIZE;
import static io.startrail.testbed.plan.Parameter.BUCKET_SIZE;
import static io.startrail.testbed.plan.Parameter.BYSTANDERS;
import static io.startrail.testbed.plan.Parameter.BYSTANDER_UPLINK;
import static io.startrail.testbed.plan.Parameter.CROWD;
import static io.startrail.testbed.plan.Parameter.DATA_SET;
import static io.startrail.testbed.plan.Parameter.DOWNTIME;
import static io.startrail.testbed.plan.Parameter.DURATION;
import static io.startrail.testbed.plan.Parameter.FAR_LATENCY;
import static io.startrail.testbed.plan.Parameter.FILE_SIZE;
import static io.startrail.testbed.plan.Parameter.INTERVAL;
import static io.startrail.testbed.plan.Parameter.JITTER;
import static io.startrail.testbed.plan.Parameter.LATENCY;
import static io.startrail.testbed.plan.Parameter.NEIGHBOURS;
import static io.startrail.testbed.plan.Parameter.NODES;
import static io.startrail.testbed.plan.Parameter.ORIGIN_UPLINK;
import static io.startrail.testbed.plan.Parameter.TIMEOUT;
import static io.startrail.testbed.plan.Parameter.UPLINK;
import static io.startrail.testbed.plan.Parameter.UPTIME;

import io.startrail.testbed.plan.Variant.Access;
import java.util.List;
import java.util.stream.Stream;

/** The scenarios, with their variants and default sizes. docs/testbed.md gives the reasons. */
public enum Scenario {
  STEADY("A steady swarm reads blocks or files from two origins."),
  ADOPTION("The steady swarm on the Pareto pattern, with the agent on a part of its nodes."),
  FLASH_CROWD("A crowd arrives within seconds for one file, from one origin on a thin uplink."),
  CHURN("Nodes crash and come back, and the only origin leaves halfway."),
  LOCALITY("A swarm in three regions reads files from one origin.");

  private final String summary;

  Scenario(String summary) {
    this.summary = summary;
  }

  public String summary() {
    return summary;
  }

  public String label() {
    return EnumNames.dashed(this);
  }

  public List<Variant> variants() {
    return switch (this) {
      case STEADY -> Stream.of(Access.values()).map(Variant::of).toList();
      case ADOPTION ->
          Stream.of(0, 30, 50, 80, 100)
              .map(percent -> new Variant(percent + "%", Access.PARETO, percent, false))
              .toList();
      case FLASH_CROWD ->
          List.of(
              new Variant("light", Access.FILES, 100, true),
              new Variant("full", Access.FILES, 100, false));
      case CHURN -> List.of(Variant.of(Access.PARETO));
      case LOCALITY -> List.of(Variant.of(Access.FILES));
    };
  }

  /** The variant whose figures stand at the top of the JSON. */
  public Variant headline() {
    return switch (this) {
      case STEADY -> Variant.of(Access.PARETO);
      case ADOPTION -> variants().get(variants().size() - 1);
      case FLASH_CROWD, CHURN, LOCALITY -> variants().get(0);
    };
  }

  public Setup defaults() {
    Setup links =
        Setup.EMPTY
            .with(BLOCK_SIZE, "256KiB")
            .with(LATENCY, "100ms")
            .with(JITTER, "10")
            .with(UPLINK, "2.5MB")
            .with(NEIGHBOURS, "8")
            .with(BUCKET_SIZE, "5");
    Setup steady =
        links
            .with(NODES, "100")
            .with(DATA_SET, "200MB")
            .with(DURATION, "10m")
            .with(INTERVAL, "30s")
            .with(TIMEOUT, "60s")
            .with(ORIGIN_UPLINK, "2.5MB");
    return switch (this) {
      case STEADY -> steady.with(FILE_SIZE, "3MB");
      case ADOPTION -> steady;
      case CHURN -> steady.with(UPTIME, "5m").with(DOWNTIME, "1m");
      case LOCALITY ->
          steady.with(FILE_SIZE, "3MB").with(LATENCY, "10ms").with(FAR_LATENCY, "150ms");
      case FLASH_CROWD ->
          links
              .with(BYSTANDERS, "20")
              .with(CROWD, "100")
              .with(ARRIVAL, "10s")
              .with(FILE_SIZE, "3MB")
              .with(TIMEOUT, "5m")
              .with(ORIGIN_UPLINK, "1.25MB")
              .with(BYSTANDER_UPLINK, "12.5MB");
    };
  }

  /** Small enough to run every arm and variant in well under a minute. */
  public Setup quick() {
    if (this == FLASH_CROWD) {
      return defaults()
          .with(BYSTANDERS, "8")
          .with(CROWD, "24")
          .with(ARRIVAL, "4s")
          .with(BLOCK_SIZE, "64KiB")
          .with(FILE_SIZE, "500kB")
          .with(UPLINK, "625kB")
          .with(ORIGIN_UPLINK, "312kB")
          .with(BYSTANDER_UPLINK, "3125kB")
          .with(TIMEOUT, "60s");
    }
    Setup small =
        defaults()
            .with(NODES, "16")
            .with(NEIGHBOURS, "4")
            .with(BUCKET_SIZE, "3")
            .with(BLOCK_SIZE, "64KiB")
            .with(UPLINK, "625kB")
            .with(ORIGIN_UPLINK, "625kB")
            .with(DATA_SET, "3MB")
            .with(INTERVAL, "5s")
            .with(TIMEOUT, "10s");
    return switch (this) {
      case CHURN -> small.with(DURATION, "60s").with(UPTIME, "60s").with(DOWNTIME, "10s");
      case LOCALITY -> small.with(DURATION, "30s").with(FILE_SIZE, "190kB");
      case STEADY -> small.with(DURATION, "15s").with(FILE_SIZE, "190kB");
      default -> small.with(DURATION, "15s");
    };
  }

  public double timeScale(boolean quick) {
    if (quick) {
      return this == LOCALITY ? 5 : 10;
    }
    // Files cost several times the CPU of single blocks.
    return defaults().has(FILE_SIZE) ? 2 : 4;
  }
}
