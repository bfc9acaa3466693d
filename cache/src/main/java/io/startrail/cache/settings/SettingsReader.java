package io.startrail.cache.settings;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.text.Messages;
import io.startrail.cache.text.Problems;
import io.startrail.config.ConfigFile;
import io.startrail.config.ConfigValue;
import io.startrail.config.ConfigValue.Member;
import io.startrail.config.GivenValue;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Turns the {@code Startrail} section of a repo's config into settings, and lists what is wrong
 * with it. The file holds the node's private key, so no problem quotes text from outside the
 * section. Nor does one quote an object or a list, as a misplaced bracket can put the key in there.
 */
public final class SettingsReader {
  private static final String SECTION = "Startrail";
  private static final int MAX_PROBLEMS = 20;

  /** Any problem makes the config bad. The settings then hold the values that were good. */
  public record Result(Settings settings, List<String> problems, Reading reading) {
    public Result(Settings settings, List<String> problems) {
      this(settings, problems, Reading.PARSED);
    }
  }

  /** How far the reading of the file got. */
  public enum Reading {
    /** The error, such as too many open files, may pass without the file changing. */
    UNREADABLE,
    NOT_JSON,
    PARSED
  }

  private final Problems problems = new Problems("config problems", MAX_PROBLEMS);

  /** The dotted paths of the options and groups that were given. The section itself is "". */
  private final Set<String> seen = new HashSet<>();

  private Settings settings = Settings.DEFAULTS;

  private final Overrides overrides;

  private SettingsReader(Overrides overrides) {
    this.overrides = overrides;
  }

  /**
   * The settings in effect: this process's flags and variables, then the config, then the defaults.
   * Never throws.
   */
  public static Result read(Path repo) {
    return read(repo, Overrides.ofThisProcess());
  }

  public static Result read(Path repo, Overrides overrides) {
    SettingsReader reader = new SettingsReader(overrides);
    try {
      return reader.readConfig(ConfigFile.read(repo));
    } catch (NoSuchFileException e) {
      return reader.readConfig(ConfigValue.ABSENT);
    } catch (IOException e) {
      return reader.without("config cannot be read: " + Messages.cause(e), Reading.UNREADABLE);
    } catch (InvalidConfigException e) {
      return reader.without(String.valueOf(e.getMessage()), Reading.NOT_JSON);
    }
  }

  /** What the flags and variables give by themselves. */
  public static Result read(Overrides overrides) {
    return new SettingsReader(overrides).readConfig(ConfigValue.ABSENT);
  }

  static Result parse(String text) {
    SettingsReader reader = new SettingsReader(Overrides.NONE);
    try {
      return reader.readConfig(ConfigFile.parse(text));
    } catch (InvalidConfigException e) {
      return reader.without(String.valueOf(e.getMessage()), Reading.NOT_JSON);
    }
  }

  /** The overrides hold without a config too, so the status page is where it is looked for. */
  private Result without(String whyNoConfig, Reading reading) {
    problems.add(whyNoConfig);
    readOverrides();
    return new Result(settings, problems.toList(), reading);
  }

  private void readOverrides() {
    for (Option<?> option : Options.all()) {
      GivenValue given = overrides.get(option.key());
      if (given != null) {
        try {
          settings = settings.with(option, Variables.textFor(option, given));
        } catch (IllegalArgumentException e) {
          problems.add(
              given.source() + " is " + Messages.quote(given.text()) + "; " + e.getMessage());
        }
      }
    }
  }

  private Result readConfig(ConfigValue config) {
    for (Member section : config.members()) {
      String name = section.key().strip();
      if (name.equalsIgnoreCase(SECTION)) {
        readGroup("", section);
      } else if (Keys.resembles(name, SECTION)) {
        addProblem(section.line(), "unknown section; did you mean \"" + SECTION + "\"?");
      } else if (name.regionMatches(true, 0, SECTION + ".", 0, SECTION.length() + 1)) {
        addProblem(section.line(), "options go inside a \"" + SECTION + "\": {...} section");
      }
    }
    int misplacedAt = seen.contains("") ? 0 : lineOfSectionIn(config);
    if (misplacedAt > 0) {
      addProblem(misplacedAt, "\"Startrail\" is inside another section; move it to the top level");
    }
    readOverrides();
    ConfigValue datastoreMax = datastoreMaxIn(config);
    if (!datastoreMax.isAbsent() && !datastoreMax.text().isBlank()) {
      fallBack(Options.STORAGE_MAX, "Datastore.StorageMax", datastoreMax.text());
    }
    ConfigValue resolvers = config.get("DNS").get("Resolvers");
    if (!resolvers.isAbsent()) {
      fallBack(Options.RESOLVERS, "DNS.Resolvers", resolvers.toJson());
    }
    ConfigValue routers = config.get("Routing").get("DelegatedRouters");
    if (!routers.isAbsent()) {
      fallBack(
          Options.DELEGATED_ROUTERS,
          "Routing.DelegatedRouters",
          String.join(",", RouterList.usableIn(routers)));
    }
    return new Result(settings, problems.toList());
  }

  /** A repeated section adds to the earlier one, so it must not hide that one's limit. */
  private static ConfigValue datastoreMaxIn(ConfigValue config) {
    return config.members().stream()
        .filter(section -> section.key().strip().equalsIgnoreCase("Datastore"))
        .flatMap(section -> section.value().members().stream())
        .filter(member -> member.key().equalsIgnoreCase("StorageMax"))
        .map(Member::value)
        .filter(value -> value.isScalar() && !value.isAbsent())
        .reduce(ConfigValue.ABSENT, (earlier, later) -> later);
  }

  /** The line of the last section of ours at any depth, or 0. */
  private static int lineOfSectionIn(ConfigValue value) {
    int line = 0;
    for (Member member : value.members()) {
      boolean isOurs = member.key().equalsIgnoreCase(SECTION) && member.value().isObject();
      line = Math.max(line, isOurs ? member.line() : lineOfSectionIn(member.value()));
    }
    for (ConfigValue item : value.items()) {
      line = Math.max(line, lineOfSectionIn(item));
    }
    return line;
  }

  /** Takes the value of one of Kubo's keys, unless the cache has its own. */
  private void fallBack(Option<?> option, String kubosKey, String text) {
    try {
      settings = settings.isSet(option) ? settings : settings.with(option, text);
    } catch (IllegalArgumentException e) {
      problems.add(
          "%s, which stands in for %s, has a bad value; %s"
              .formatted(kubosKey, fullName(option.key()), e.getMessage()));
    }
  }

  private void readGroup(String group, Member given) {
    if (!noteFirstMention(group, given) || given.value().isAbsent()) {
      return;
    }
    if (!given.value().isObject()) {
      refuse(group, shown(given.value()), "an object with the keys " + Keys.listIn(group));
      return;
    }
    for (Member member : given.value().members()) {
      String name = member.key().strip();
      String path = group.isEmpty() ? name : group + "." + name;
      Option<?> option = Keys.option(path);
      String inner = Keys.group(path);
      if (option != null) {
        readOption(option, member);
      } else if (inner != null) {
        readGroup(inner, member);
      } else {
        String advice = Keys.advice(group, name);
        problems.add(fullName(group) + " has no key " + Messages.quote(name) + "; " + advice);
      }
    }
  }

  private void readOption(Option<?> option, Member given) {
    ConfigValue value = given.value();
    if (!noteFirstMention(option.key(), given) || value.isAbsent()) {
      return;
    }
    Syntax.Shape shape = option.syntax().shape();
    if (value.isScalar()) {
      set(option, value.text());
    } else if (shape == Syntax.Shape.JSON) {
      set(option, value.toJson(), "is not valid");
    } else if (shape != Syntax.Shape.LIST || !value.isList()) {
      refuse(option.key(), shown(value), option.syntax().allowed());
    } else if (value.items().stream().allMatch(ConfigValue::isScalar)) {
      set(option, value.items().stream().map(ConfigValue::text).collect(joining(", ")));
    } else {
      refuse(option.key(), "a nested list", option.syntax().allowed());
    }
  }

  private void set(Option<?> option, String text) {
    set(option, text, "is " + Messages.quote(text));
  }

  private void set(Option<?> option, String text, String complaint) {
    try {
      settings = settings.with(option, text);
    } catch (IllegalArgumentException e) {
      problems.add(fullName(option.key()) + " " + complaint + "; " + e.getMessage());
    }
  }

  /** Returns false, and adds a problem, if the path was given before. */
  private boolean noteFirstMention(String path, Member given) {
    boolean first = seen.add(path);
    if (!first) {
      problems.add(
          fullName(path) + " is given twice; remove one (config line " + given.line() + ")");
    }
    return first;
  }

  private void refuse(String path, String value, String allowed) {
    problems.add(fullName(path) + " is " + value + "; allowed: " + allowed);
  }

  private void addProblem(int line, String problem) {
    problems.add("config line " + line + ": " + problem);
  }

  private static String shown(ConfigValue value) {
    return switch (value.kind()) {
      case LIST -> "a list";
      case OBJECT -> "an object";
      default -> Messages.quote(value.text());
    };
  }

  private static String fullName(String path) {
    return path.isEmpty() ? SECTION : SECTION + "." + path;
  }
}
