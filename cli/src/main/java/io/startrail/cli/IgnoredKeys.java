package io.startrail.cli;

import io.startrail.cache.settings.RouterList;
import io.startrail.cache.text.Problems;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.ConfigValue.Member;
import io.startrail.config.InvalidConfigException;
import io.startrail.node.RepoCheck;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Names the keys of a config that neither the embedded node nor the agent reads. The file holds a
 * private key, so no value is quoted, nor a name that is long enough to be one.
 */
final class IgnoredKeys {
  private static final int MAX_NOTES = 20;
  private static final int MAX_DEPTH = 4;
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\w .-]{1,40}");

  /** The one key that must be written in this letter case. */
  private static final String MDNS = "Discovery.MDNS.Enabled";

  private static final String ROUTERS = "Routing.DelegatedRouters";

  /** The agent judges repeats of these sections for itself. */
  private static final List<String> MAY_REPEAT = List.of("Startrail", "Datastore");

  private static final List<String> READ =
      Stream.concat(
              RepoCheck.KEYS.stream(),
              Stream.of("Startrail", "Datastore.StorageMax", "DNS.Resolvers", ROUTERS, MDNS))
          .toList();

  private final Problems notes = new Problems("ignored keys", MAX_NOTES);
  private final Set<String> sectionsWithDefaults = new LinkedHashSet<>();

  private IgnoredKeys() {}

  /** Nothing for Nabu's config, or for one that cannot be read. */
  static List<String> in(Path repo) {
    try {
      ConfigValue config = ConfigFile.read(repo);
      return isNabus(config) ? List.of() : new IgnoredKeys().describe(config);
    } catch (IOException | InvalidConfigException reportedByItsReader) {
      return List.of();
    }
  }

  /** Nabu does not start without this datastore, and Kubo has none of that kind. */
  private static boolean isNabus(ConfigValue config) {
    return config.get("Datastore").get("Spec").toJson().contains("\"h2.datastore\"");
  }

  private List<String> describe(ConfigValue config) {
    checkSection("", config);
    List<String> lines = new ArrayList<>(notes.toList());
    if (!sectionsWithDefaults.isEmpty()) {
      lines.add(
          "startrail node ignores some of Kubo's defaults, in "
              + String.join(", ", sectionsWithDefaults));
    }
    return lines;
  }

  /** For an object of which some keys are read. The prefix is empty, or ends in a dot. */
  private void checkSection(String prefix, ConfigValue section) {
    List<String> known =
        READ.stream()
            .filter(key -> key.startsWith(prefix))
            .map(key -> key.substring(prefix.length()).split("\\.", 2)[0])
            .distinct()
            .toList();
    for (Member member : section.members()) {
      String name =
          known.stream().filter(key -> isSpelling(member, prefix, key)).findFirst().orElse(null);
      if (name == null) {
        String advice =
            prefix.isEmpty() ? "" : "; in that section it reads " + String.join(", ", known);
        noteAllIn(prefix, member, advice, 1);
      } else if (!MAY_REPEAT.contains(name) && isOverruled(member, section, prefix, name)) {
        note(member, prefix + name, ", as it is given again further on");
      } else if (!READ.contains(prefix + name)) {
        checkBelow(prefix + name, member);
      } else if (ROUTERS.equals(prefix + name)) {
        checkRouters(member);
      }
    }
  }

  /** Kubo downloads the list that "auto" stands for, and the agent does not. */
  private void checkRouters(Member member) {
    if (member.value().items().stream().anyMatch(url -> url.text().equalsIgnoreCase("auto"))) {
      notes.add(
          "config line %d: \"auto\" in %s names no router here; write the URL of each one to ask"
              .formatted(member.line(), ROUTERS));
    }
    int skipped = RouterList.skippedIn(member.value());
    if (skipped > 0) {
      notes.add(
          "config line %d: skipping %d of %s; allowed: %s"
              .formatted(member.line(), skipped, ROUTERS, RouterList.ALLOWED));
    }
  }

  private void checkBelow(String path, Member member) {
    ConfigValue value = member.value();
    if (value.isObject()) {
      checkSection(path + ".", value);
    } else if (value.isList() && path.equals("Peering.Peers")) {
      value.items().forEach(peer -> checkSection(path + ".", peer));
    } else if (!value.isAbsent()) {
      note(member, path, ", as it is no JSON object");
    }
  }

  private static boolean isSpelling(Member member, String prefix, String name) {
    return MDNS.startsWith(prefix + name)
        ? member.key().equals(name)
        : member.key().equalsIgnoreCase(name);
  }

  private static boolean isOverruled(
      Member member, ConfigValue section, String prefix, String name) {
    List<Member> members = section.members();
    int last = members.size() - 1;
    while (!isSpelling(members.get(last), prefix, name)) {
      last--;
    }
    return !members.get(last).equals(member);
  }

  /** Names each setting in a key that is not read. Kubo writes many keys that set nothing. */
  private void noteAllIn(String prefix, Member member, String advice, int depth) {
    ConfigValue value = member.value();
    String path = prefix + (PLAIN_NAME.matcher(member.key()).matches() ? member.key() : "*");
    if (KuboDefaults.include(path, value)) {
      sectionsWithDefaults.add(path.split("\\.", 2)[0]);
    } else if (value.isObject() && depth < MAX_DEPTH) {
      value.members().forEach(inner -> noteAllIn(path + ".", inner, advice, depth + 1));
    } else if (!value.isAbsent() && !(value.text().isEmpty() && isChildless(value))) {
      note(member, path, advice);
    }
  }

  private static boolean isChildless(ConfigValue value) {
    return value.members().isEmpty() && value.items().isEmpty();
  }

  private void note(Member member, String path, String more) {
    notes.add(
        "config line " + member.line() + ": " + path + " is ignored by startrail node" + more);
  }
}
