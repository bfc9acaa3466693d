package io.startrail.testbed.plan;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;

/** A value for each parameter that a scenario has. */
public record Setup(Map<Parameter, Long> values) {
  static final Setup EMPTY = new Setup(Map.of());

  public Setup {
    Map<Parameter, Long> ordered = new EnumMap<>(Parameter.class);
    ordered.putAll(values);
    values = Collections.unmodifiableMap(ordered);
  }

  public boolean has(Parameter parameter) {
    return values.containsKey(parameter);
  }

  public long get(Parameter parameter) {
    return requireNonNull(values.get(parameter), parameter.flag());
  }

  public int count(Parameter parameter) {
    return Math.toIntExact(get(parameter));
  }

  public Duration time(Parameter parameter) {
    return Duration.ofMillis(get(parameter));
  }

  /** Throws IllegalArgumentException, saying what the parameter takes. */
  public Setup with(Parameter parameter, String text) {
    Map<Parameter, Long> changed = new EnumMap<>(Parameter.class);
    changed.putAll(values);
    changed.put(parameter, parameter.parse(text));
    return new Setup(changed);
  }

  /** Divides every size and every uplink, so that a transfer takes as long and costs less CPU. */
  public Setup shrunk(int factor) {
    Setup shrunk = this;
    for (Parameter parameter : values.keySet()) {
      if (parameter.kind() == Parameter.Kind.SIZE || parameter.kind() == Parameter.Kind.RATE) {
        try {
          shrunk = shrunk.with(parameter, Long.toString(get(parameter) / factor));
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException("--shrink is too large: " + e.getMessage(), e);
        }
      }
    }
    return shrunk;
  }
}
