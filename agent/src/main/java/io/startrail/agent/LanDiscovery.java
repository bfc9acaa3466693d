package io.startrail.agent;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.JsonPointerBasedFilter;
import com.fasterxml.jackson.core.filter.TokenFilter;
import io.startrail.addresses.Multiaddr;
import io.startrail.agent.Problems.Topic;
import io.startrail.agent.mdns.Mdns;
import io.startrail.agent.status.Network;
import io.startrail.agent.status.Status;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Reach;
import io.startrail.cache.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs mDNS while the cache runs and the repo's config has Kubo's switch for it on. */
final class LanDiscovery implements AutoCloseable {
  private static final int MAX_CONFIG_MEBIBYTES = 4;
  private static final int STEPS_BEFORE_RESTART = 30;

  private final Path repo;
  private final Problems problems;
  private final DebugLog debug;
  private Status.@Nullable Config lastRead;
  private @Nullable JsonToken setting;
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
      setting = readSwitch(repo);
    }
    if (mdns != null && !mdns.isRunning() && ++stepsStopped >= STEPS_BEFORE_RESTART) {
      close();
    }
    String failure = null;
    if (setting == JsonToken.VALUE_TRUE && cacheRuns) {
      failure = keepRunning(host);
    } else {
      close();
    }
    if (failure != null) {
      problems.set(Topic.MDNS, "mDNS is enabled but cannot use UDP port 5353 (" + failure + ")");
    } else if (setting != null && !setting.isBoolean() && setting != JsonToken.VALUE_NULL) {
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

  /** Null if it is not set. */
  static @Nullable JsonToken readSwitch(Path repo) {
    try (JsonParser config =
        new JsonFactory()
            .createParser(TextFiles.open(repo.resolve("config"), MAX_CONFIG_MEBIBYTES))) {
      TokenFilter path = new JsonPointerBasedFilter("/Discovery/MDNS/Enabled");
      return new FilteringParserDelegate(
              config, path, TokenFilter.Inclusion.ONLY_INCLUDE_ALL, false)
          .nextToken();
    } catch (IOException e) {
      // There is no config, or it has just changed again and will be read again.
      return null;
    }
  }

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
    return reach == null ? List.of() : Network.parse(reach.listening());
  }
}
