package io.startrail.node;

import static io.startrail.node.RepoConfig.isAbsent;
import static io.startrail.node.RepoConfig.member;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.net.ConnectionLimits;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads Kubo's {@code Swarm.ConnMgr}. Bad values throw {@link MalformedException}. */
final class ConnMgrConfig {
  private static final String KEY = "Swarm.ConnMgr";
  private static final Pattern DURATION_PART =
      Pattern.compile("(\\d{1,18}(?:\\.\\d{0,18})?|\\.\\d{1,18}) ?(ns|us|\u00b5s|ms|s|m|h) ?");
  private static final Map<String, Double> UNIT_NANOS =
      Map.of("ns", 1.0, "us", 1e3, "\u00b5s", 1e3, "ms", 1e6, "s", 1e9, "m", 60e9, "h", 3600e9);

  /** Trimming more often would keep the event loop busy. */
  private static final Duration LEAST_SILENCE = Duration.ofMillis(100);

  private static final Duration LONGEST = Duration.ofDays(365);

  private ConnMgrConfig() {}

  static ConnectionLimits read(JsonNode swarm, List<String> warnings) {
    JsonNode section = member(swarm, "ConnMgr");
    if (!isAbsent(section) && !section.isObject()) {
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
    // A mark that is left out makes way for the one that is given.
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

  /** Or idle peers would take every socket before a trim, and lock readers out. */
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
  private static String text(JsonNode section, String name) {
    JsonNode value = member(section, name);
    String text =
        (value.isContainerNode() ? value.toString() : value.asText())
            .strip()
            .toLowerCase(Locale.ROOT);
    return text.equals("null") || text.equals("default") ? "" : text;
  }

  private static OptionalInt count(JsonNode section, String name) {
    String text = text(section, name);
    if (text.isEmpty()) {
      return OptionalInt.empty();
    }
    if (!text.matches("[0-9]{1,18}")) {
      throw new MalformedException(KEY + "." + name + " must be a whole number, such as 600");
    }
    return OptionalInt.of((int) Math.min(Long.parseLong(text), Integer.MAX_VALUE));
  }

  private static Duration duration(JsonNode section, String name, Duration usual) {
    String text = text(section, name);
    if (text.isEmpty() || text.equals("0")) {
      return text.isEmpty() ? usual : Duration.ZERO;
    }
    double nanos = 0;
    Matcher part = DURATION_PART.matcher(text);
    while (part.lookingAt()) {
      nanos += Double.parseDouble(part.group(1)) * UNIT_NANOS.getOrDefault(part.group(2), 0.0);
      part.region(part.end(), part.regionEnd());
    }
    if (part.regionStart() < part.regionEnd() || nanos > (double) LONGEST.toNanos()) {
      throw new MalformedException(
          KEY + "." + name + " must be a duration of up to a year, with units, such as \"1m30s\"");
    }
    return Duration.ofNanos(Math.round(nanos));
  }
}
