package io.startrail.agent;

import io.startrail.addresses.Multiaddr;
import io.startrail.agent.Problems.Topic;
import io.startrail.agent.mdns.Mdns;
import io.startrail.agent.status.NetworkStatus;
import io.startrail.agent.status.Status;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Reach;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.GivenValue;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.NodeKey;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs mDNS while the cache runs and the repo's config has Kubo's switch for it on. */
final class LanDiscovery implements AutoCloseable {
  /** How many calls of {@link #follow} pass before mDNS is started again after it has failed. */
  private static final int STEPS_BEFORE_RESTART = 30;

  private final Path repo;
  private final Problems problems;
  private final DebugLog debug;
  private Status.@Nullable Config lastRead;
  private ConfigValue enabled = ConfigValue.ABSENT;
  private @Nullable Mdns mdns;
  private int stepsStopped;

  LanDiscovery(Path repo, Problems problems, DebugLog debug) {
    this.repo = repo;
    this.problems = problems;
    this.debug = debug;
  }

  void follow(Status.Config config, boolean cacheRuns, Host host) {
    if (config.valid() && !config.equals(lastRead)) {
      lastRead = config;
      enabled = readSwitch(repo);
    }
    if (mdns != null && !mdns.isRunning() && ++stepsStopped >= STEPS_BEFORE_RESTART) {
      close();
    }
    boolean isBoolean = enabled.kind() == ConfigValue.Kind.BOOLEAN;
    String failure = null;
    if (isBoolean && Boolean.parseBoolean(enabled.text()) && cacheRuns) {
      failure = keepRunning(host);
    } else {
      close();
    }
    if (failure != null) {
      problems.set(Topic.MDNS, "mDNS is enabled but cannot use UDP port 5353 (" + failure + ")");
    } else if (!isBoolean && !enabled.isAbsent()) {
      problems.set(Topic.MDNS, "Discovery.MDNS.Enabled must be true or false, without quotes");
    } else {
      problems.clear(Topic.MDNS);
    }
  }

  @Override
  public void close() {
    stepsStopped = 0;
    if (mdns != null) {
      mdns.close();
      mdns = null;
    }
  }

  private static ConfigValue readSwitch(Path repo) {
    GivenValue given = Overrides.ofThisProcess().get(NodeKey.MDNS.path);
    if (given != null) {
      return given.text().matches("(?i)true|false")
          ? ConfigValue.ofSwitch(Boolean.parseBoolean(given.text()))
          : ConfigValue.ofText(given.text());
    }
    try {
      return ConfigFile.read(repo)
          .getCaseSensitive("Discovery")
          .getCaseSensitive("MDNS")
          .getCaseSensitive("Enabled");
    } catch (IOException | InvalidConfigException e) {
      // There is no config, or it has just changed again and will be read again.
      return ConfigValue.ABSENT;
    }
  }

  /** Returns why mDNS does not work, or null. */
  private @Nullable String keepRunning(Host host) {
    try {
      if (mdns == null) {
        mdns = Mdns.start(host, () -> listening(host), debug::line);
      }
      return mdns.failure();
    } catch (IOException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static List<Multiaddr> listening(Host host) {
    Reach reach = host.reach();
    return reach == null ? List.of() : NetworkStatus.parse(reach.listening());
  }
}
