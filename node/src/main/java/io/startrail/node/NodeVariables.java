package io.startrail.node;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigValue;
import io.startrail.config.GivenValue;
import io.startrail.config.NodeKey;
import io.startrail.config.Overrides;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lays the environment's variables over a config, as if the file had those values. */
public final class NodeVariables {
  private NodeVariables() {}

  /** A line for each variable that has a bad value. */
  public static List<String> problemsIn(Overrides overrides) {
    List<String> problems = new ArrayList<>();
    for (NodeKey key : NodeKey.values()) {
      GivenValue given = overrides.get(key.path);
      try {
        if (given != null) {
          // Read alone, so that no mistake in the file is blamed on the variable.
          RepoConfig.of(with(ConfigValue.ABSENT, key, given));
        }
      } catch (IllegalArgumentException e) {
        problems.add(Overrides.variableOf(key.path) + " has a bad value; " + e.getMessage());
      }
    }
    return problems;
  }

  /** Throws as {@link RepoConfig#of} if {@link #problemsIn} finds any. */
  static ConfigValue layOver(ConfigValue file, Overrides overrides) {
    ConfigValue config = file;
    if (isTrue(overrides.get(NodeKey.PUBLIC.path)) && listensAsNewRepoDoes(file)) {
      List<String> everywhere =
          PublicNetwork.onEveryTransport().stream().map(Multiaddr::toString).toList();
      config = config.with(NodeKey.SWARM.path, ConfigValue.ofTexts(everywhere));
    }
    for (NodeKey key : NodeKey.values()) {
      GivenValue given = overrides.get(key.path);
      config = given == null ? config : with(config, key, given);
    }
    return config;
  }

  private static ConfigValue with(ConfigValue config, NodeKey key, GivenValue given) {
    if (key.isList) {
      return config.with(key.path, ConfigValue.ofTexts(given.items()));
    }
    if ((key == NodeKey.PUBLIC || key == NodeKey.MDNS) && !given.text().matches("(?i)true|false")) {
      throw new MalformedException("allowed: true or false");
    }
    return key == NodeKey.PUBLIC
        ? joining(config, isTrue(given))
        : config.with(key.path, ConfigValue.ofText(given.text()));
  }

  private static ConfigValue joining(ConfigValue config, boolean isPublic) {
    List<String> peers = RepoConfig.texts("Bootstrap", config.get("Bootstrap"));
    peers.removeIf(RepoConfig.AUTO::equalsIgnoreCase);
    if (isPublic) {
      peers.add(RepoConfig.AUTO);
    }
    return config.with(NodeKey.BOOTSTRAP.path, ConfigValue.ofTexts(peers));
  }

  private static boolean listensAsNewRepoDoes(ConfigValue file) {
    ConfigValue swarm = file.get("Addresses").get("Swarm");
    return swarm.isAbsent()
        || swarm.toJson().equals(ConfigValue.ofTexts(List.of(RepoConfig.LOOPBACK)).toJson());
  }

  private static boolean isTrue(@Nullable GivenValue given) {
    return given != null && Boolean.parseBoolean(given.text());
  }
}
