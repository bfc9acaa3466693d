package io.startrail.cache.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Properties;

/**
 * How the flags of {@code startrail node} reach the agent in its JVM: as system properties, which
 * take the place of the config's values for that run.
 */
public final class ListenerFlags {
  private static final List<Option<ListenAddress>> OPTIONS =
      List.of(Options.GATEWAY_LISTEN, Options.PUBLISH_LISTEN);

  private ListenerFlags() {}

  public static String propertyOf(Option<ListenAddress> option) {
    return "startrail.flag." + option.key();
  }

  public static SettingsReader.Result applyTo(SettingsReader.Result config, Properties system) {
    Settings settings = config.settings();
    List<String> problems = new ArrayList<>(config.problems());
    for (Option<ListenAddress> option : OPTIONS) {
      String text = system.getProperty(propertyOf(option));
      try {
        settings = text == null ? settings : settings.with(option, text);
      } catch (IllegalArgumentException e) {
        problems.add("the property " + propertyOf(option) + " has a bad value; " + e.getMessage());
      }
    }
    return new SettingsReader.Result(settings, List.copyOf(problems), config.reading());
  }
}
