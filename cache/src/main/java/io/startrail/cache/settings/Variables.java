package io.startrail.cache.settings;

import io.startrail.cache.text.Messages;
import io.startrail.config.ConfigValue;
import io.startrail.config.GivenValue;
import io.startrail.config.NodeKey;
import io.startrail.config.Overrides;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which environment variables are settings, and how an option's value is written in one. */
public final class Variables {
  private static final int MAX_NOTES = 20;

  private static final List<String> SETTINGS =
      Stream.concat(
              Options.all().stream().map(Option::key),
              Stream.of(NodeKey.values()).map(key -> key.path))
          .map(Overrides::variableOf)
          .toList();

  private static final List<String> OTHERS =
      List.of("STARTRAIL_REPO", "STARTRAIL_TOKEN", "STARTRAIL_JAVA_OPTS");

  /** What Kubernetes sets in every pod for a service named startrail, or startrail-something. */
  private static final Pattern OF_KUBERNETES =
      Pattern.compile(
          ".*_(SERVICE_HOST|SERVICE_PORT(_\\w+)?|PORT_\\d+_(TCP|UDP|SCTP)(_ADDR|_PORT|_PROTO)?)");

  private Variables() {}

  public static List<GivenValue> settingsIn(Overrides overrides) {
    return overrides.variables().stream()
        .filter(variable -> SETTINGS.contains(variable.source()))
        .toList();
  }

  /** A line for each variable that nothing reads. None shows the value, which may be a token. */
  public static List<String> notesOn(Overrides overrides) {
    return overrides.variables().stream()
        .filter(variable -> known().noneMatch(variable.source()::equals))
        .filter(variable -> !isOfKubernetes(variable))
        .limit(MAX_NOTES)
        .map(variable -> noteOn(variable.source()))
        .toList();
  }

  /** As {@link Settings#with} takes it. Throws IllegalArgumentException as that does. */
  static String textFor(Option<?> option, GivenValue given) {
    return switch (option.syntax().shape()) {
      case SCALAR -> given.text();
      case LIST -> String.join(",", given.items());
      case JSON -> given.isJson() ? given.text() : asJson(option, given.items());
    };
  }

  private static String asJson(Option<?> option, List<String> items) {
    if (!option.equals(Options.RESOLVERS)) {
      return ConfigValue.ofTexts(items).toJson();
    }
    List<String> members =
        items.stream()
            .map(item -> item.split("=", 2))
            .map(pair -> quoted(pair[0]) + ":" + (pair.length == 2 ? quoted(pair[1]) : "null"))
            .toList();
    return "{" + String.join(",", members) + "}";
  }

  private static String quoted(String text) {
    return ConfigValue.ofText(text).toJson();
  }

  private static boolean isOfKubernetes(GivenValue variable) {
    return OF_KUBERNETES.matcher(variable.source()).matches()
        || (variable.source().endsWith("_PORT") && variable.text().contains("://"));
  }

  private static String noteOn(String written) {
    String name = withoutPrefix(written);
    // An address is the likely meaning of STARTRAIL_GATEWAY and of STARTRAIL_GATEWAY_PORT.
    String asListener = name.replaceFirst("(^|_)(PORT|ADDRESS|ADDR|HOST)$", "") + "_LISTEN";
    String advice =
        known()
            .map(Variables::withoutPrefix)
            .filter(
                meant ->
                    Keys.resembles(name, meant)
                        || Keys.typos(asListener, meant) == 0
                        || meant.endsWith("_" + name)
                        || Keys.isPartOrRotationOf(name, meant))
            .min(
                Comparator.<String>comparingInt(
                        meant -> Math.min(Keys.typos(name, meant), Keys.typos(asListener, meant)))
                    .thenComparing(meant -> !meant.endsWith("_" + name)))
            .map(meant -> "; did you mean " + Overrides.PREFIX + meant + "?")
            .orElse("");
    return "the variable " + Messages.quote(written) + " is no setting, and is ignored" + advice;
  }

  private static Stream<String> known() {
    return Stream.concat(SETTINGS.stream(), OTHERS.stream());
  }

  private static String withoutPrefix(String variable) {
    return variable.substring(Overrides.PREFIX.length());
  }
}
