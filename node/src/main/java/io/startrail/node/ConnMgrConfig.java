package io.startrail.node;

import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigValue;
import io.startrail.config.Durations;
import io.startrail.node.net.ConnectionLimits;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;

/** Reads Kubo's {@code Swarm.ConnMgr}. Bad values throw {@link MalformedException}. */
final class ConnMgrConfig {
  private static final String KEY = "Swarm.ConnMgr";

  /** Trimming more often would keep the event loop busy. */
  private static final Duration LEAST_SILENCE = Duration.ofMillis(100);

  private static final Duration LONGEST = Duration.ofDays(365);

  private ConnMgrConfig() {}

  static ConnectionLimits read(ConfigValue swarm, List<String> warnings) {
    ConfigValue section = swarm.get("ConnMgr");
    if (!section.isAbsent() && !section.isObject()) {
      throw new MalformedException(KEY + " must be a JSON object");
    }
    String type = text(section, "Type");
    if (type.equals("none")) {
      return ConnectionLimits.NONE;
    }
    if (!type.isEmpty() && !type.equals("basic")) {
      throw new MalformedException(KEY + ".Type must be basic or none");
    }
    ConnectionLimits usual = ConnectionLimits.DEFAULT;
    Duration grace = duration(section, "GracePeriod", usual.grace());
    Duration silence = duration(section, "SilencePeriod", usual.silence());
    if (silence.compareTo(LEAST_SILENCE) < 0) {
      throw new MalformedException(KEY + ".SilencePeriod must be at least 100ms");
    }
    OptionalInt givenLow = count(section, "LowWater");
    OptionalInt givenHigh = count(section, "HighWater");
    // If only one of the two is given, the default of the other is moved out of its way.
    int high =
        givenHigh.orElse(
            (int) Math.min(Integer.MAX_VALUE, Math.max(usual.high(), givenLow.orElse(0) * 3L / 2)));
    int low = givenLow.orElse(Math.min(usual.low(), ConnectionLimits.lowFor(high)));
    if (low == 0 || high == 0) {
      return ConnectionLimits.NONE;
    }
    if (low > high) {
      throw new MalformedException(
          KEY + ".LowWater (" + low + ") must not be above HighWater (" + high + ")");
    }
    return withinTheSockets(new ConnectionLimits(low, high, grace, silence), warnings);
  }

  /**
   * Lowers limits that are above the number of sockets. Idle peers would otherwise take every
   * socket before a trim began, and lock readers out.
   */
  private static ConnectionLimits withinTheSockets(ConnectionLimits asked, List<String> warnings) {
    int high = ConnectionLimits.MOST_PEERS;
    if (asked.high() <= high) {
      return asked;
    }
    int low = Math.min(asked.low(), ConnectionLimits.lowFor(high));
    warnings.add(
        KEY
            + " asks for more peers than the node has sockets for; it trims from "
            + high
            + " to "
            + low);
    return new ConnectionLimits(low, high, asked.grace(), asked.silence());
  }

  /** Empty for each of Kubo's ways to ask for the default. */
  private static String text(ConfigValue section, String name) {
    ConfigValue value = section.get(name);
    String text =
        (value.isScalar() ? value.text() : value.toJson()).strip().toLowerCase(Locale.ROOT);
    return text.equals("null") || text.equals("default") ? "" : text;
  }

  private static OptionalInt count(ConfigValue section, String name) {
    String text = text(section, name);
    if (text.isEmpty()) {
      return OptionalInt.empty();
    }
    if (!text.matches("[0-9]{1,18}")) {
      throw new MalformedException(KEY + "." + name + " must be a whole number, such as 600");
    }
    return OptionalInt.of((int) Math.min(Long.parseLong(text), Integer.MAX_VALUE));
  }

  private static Duration duration(ConfigValue section, String name, Duration usual) {
    String text = text(section, name);
    if (text.isEmpty() || text.equals("0")) {
      return text.isEmpty() ? usual : Duration.ZERO;
    }
    Duration duration = Durations.parse(text);
    if (duration == null || duration.compareTo(LONGEST) > 0) {
      throw new MalformedException(
          KEY + "." + name + " must be a duration of up to a year, with units, such as \"1m30s\"");
    }
    return duration;
  }
}
