package io.startrail.hooks.nabu.identify;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.InvalidConfigException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/**
 * Follows the config keys of Kubo that Nabu ignores: {@code Addresses.Announce}, {@code
 * AppendAnnounce}, {@code NoAnnounce} and {@code Routing.Type}. A bad edit keeps the last good
 * value.
 */
public final class AnnounceConfig {

  private final Path repo;
  private String version = "";
  private volatile AnnounceRules rules = AnnounceRules.NONE;
  private volatile RoutingType routing = RoutingType.AUTO;
  private List<String> problems = List.of();

  public AnnounceConfig(Path repo) {
    this.repo = repo;
  }

  AnnounceRules rules() {
    return rules;
  }

  RoutingType routing() {
    return routing;
  }

  public List<String> problems() {
    return problems;
  }

  public void reloadIfChanged() {
    try {
      BasicFileAttributes now =
          Files.readAttributes(ConfigFile.in(repo), BasicFileAttributes.class);
      String seen = now.fileKey() + " " + now.size() + " " + now.lastModifiedTime();
      if (!seen.equals(version)) {
        load();
        version = seen;
      }
    } catch (IOException e) {
      // The agent reports a config that cannot be read. This tries again.
    }
  }

  private void load() throws IOException {
    try {
      ConfigValue config = ConfigFile.read(repo);
      rules = readRules(config.getCaseSensitive("Addresses"));
      problems = followRouting(config.getCaseSensitive("Routing").getCaseSensitive("Type"));
    } catch (MalformedException e) {
      problems = List.of(e.getMessage() + "; the node announces what it did before");
    } catch (InvalidConfigException e) {
      // The agent reports this too, and the next edit is read again.
    }
  }

  /** Returns the problems. */
  private List<String> followRouting(ConfigValue type) {
    try {
      routing =
          type.isAbsent()
              ? RoutingType.AUTO
              : RoutingType.parse(type.isString() ? type.text() : type.toJson());
      return List.of();
    } catch (MalformedException e) {
      return List.of(e.getMessage() + "; the node offers the DHT as it did before");
    }
  }

  private static AnnounceRules readRules(ConfigValue addresses) {
    return AnnounceRules.parse(
        strings(addresses, "Announce"),
        strings(addresses, "AppendAnnounce"),
        strings(addresses, "NoAnnounce"));
  }

  /** A list of strings, or one string alone. */
  private static List<String> strings(ConfigValue addresses, String key) {
    for (ConfigValue.Member member : addresses.members()) {
      if (member.key().equalsIgnoreCase(key) && !member.key().equals(key)) {
        throw new MalformedException(
            "Addresses." + member.key() + " must be spelt Addresses." + key);
      }
    }
    ConfigValue value = addresses.get(key);
    List<ConfigValue> entries = value.isList() || value.isAbsent() ? value.items() : List.of(value);
    if (!entries.stream().allMatch(ConfigValue::isString)) {
      throw new MalformedException(
          "Addresses." + key + " must be a list such as [\"/ip4/IP/tcp/4001\"]");
    }
    return entries.stream().map(ConfigValue::text).toList();
  }
}
