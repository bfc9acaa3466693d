package io.startrail.config;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The values that take the place of the config's for one run: the flags of {@code startrail node},
 * and below them the environment's variables. A JVM cannot change its own environment, so the flags
 * reach the agent as system properties.
 */
public final class Overrides {
  public static final Overrides NONE = of(Map.of());

  public static final String PREFIX = "STARTRAIL_";

  private static final String FLAG_PREFIX = "startrail.flag.";

  private final Map<String, String> variables = new TreeMap<>();
  private final Map<String, String> flags = new HashMap<>();

  private Overrides(Map<String, String> environment, Properties system) {
    // Compose files and systemd units often pass on a variable that nobody set, as an empty one.
    environment.forEach(
        (name, text) -> {
          if (name.startsWith(PREFIX) && !text.isBlank()) {
            variables.put(name, text);
          }
        });
    system.stringPropertyNames().stream()
        .filter(name -> name.startsWith(FLAG_PREFIX))
        .forEach(name -> flags.put(name, system.getProperty(name, "")));
  }

  public static Overrides ofThisProcess() {
    return of(System.getenv(), System.getProperties());
  }

  public static Overrides of(Map<String, String> environment) {
    return of(environment, new Properties());
  }

  public static Overrides of(Map<String, String> environment, Properties system) {
    return new Overrides(environment, system);
  }

  /** {@code Gateway.PublicURL} gives {@code STARTRAIL_GATEWAY_PUBLIC_URL}. */
  public static String variableOf(String key) {
    return PREFIX + key.replaceAll("\\.|(?<=[a-z])(?=[A-Z])", "_").toUpperCase(Locale.ROOT);
  }

  public static String propertyOf(String key) {
    return FLAG_PREFIX + key;
  }

  /** For a demo or a benchmark, whose nodes must not take the settings of the user's own. */
  public static ProcessBuilder removeFrom(ProcessBuilder child) {
    child.environment().keySet().removeIf(name -> name.startsWith(PREFIX));
    return child;
  }

  public @Nullable GivenValue get(String key) {
    String flag = flags.get(propertyOf(key));
    if (flag != null) {
      return new GivenValue("the property " + propertyOf(key), flag);
    }
    String text = variables.get(variableOf(key));
    return text == null ? null : new GivenValue(variableOf(key), text);
  }

  /** Every variable with our prefix, in order, whether or not it names a setting. */
  public List<GivenValue> variables() {
    return variables.entrySet().stream()
        .map(variable -> new GivenValue(variable.getKey(), variable.getValue()))
        .toList();
  }
}
