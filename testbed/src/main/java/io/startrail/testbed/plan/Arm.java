package io.startrail.testbed.plan;

import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.PolicyName;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One of the configurations compared: a name, and the agents' options by dotted key. */
public record Arm(String name, Map<String, String> settings) {
  public static final Arm PLAIN = new Arm("plain", Map.of());

  private static final Arm THESIS =
      withoutExtras(new Arm("thesis", Map.of()))
          .with(Options.PROBES, "dht")
          .with(Options.COUNT, "requests")
          .with(Options.DELIVER_TO_WAITING, "false");

  /** The plain, thesis and startrail arms. The first two are baselines, and get no overrides. */
  public static List<Arm> standard(Map<String, String> overrides) {
    return List.of(PLAIN, THESIS, new Arm("startrail", overrides));
  }

  /** The startrail arm with one mechanism off, with all of them off, and with each other policy. */
  public static List<Arm> ablations(Map<String, String> overrides) {
    List<Arm> arms = new ArrayList<>();
    arms.add(new Arm("no-prefetch", overrides).with(Options.PREFETCH, "false"));
    arms.add(new Arm("no-ranking", overrides).with(Options.RANK_SOURCES, "false"));
    // The option does nothing. The arm is a released value of --arms.
    arms.add(new Arm("no-redial", overrides).with(Options.REDIAL, "false"));
    arms.add(new Arm("no-turns", overrides).with(Options.TAKE_TURNS, "false"));
    arms.add(new Arm("no-copy-limit", overrides).with(Options.LIMIT_COPIES, "false"));
    arms.add(withoutExtras(new Arm("no-extras", overrides)));
    String chosen = overrides.getOrDefault(Options.POLICY.key(), Options.POLICY.defaultText());
    for (PolicyName policy : PolicyName.values()) {
      String name = EnumNames.dashed(policy);
      if (!name.equalsIgnoreCase(chosen)) {
        arms.add(new Arm(name, overrides).with(Options.POLICY, name));
      }
    }
    return arms;
  }

  private static Arm withoutExtras(Arm arm) {
    return arm.with(Options.PREFETCH, "false")
        .with(Options.RANK_SOURCES, "false")
        .with(Options.TAKE_TURNS, "false")
        .with(Options.LIMIT_COPIES, "false");
  }

  private Arm with(Option<?> option, String value) {
    Map<String, String> changed = new TreeMap<>(settings);
    changed.put(option.key(), value);
    return new Arm(name, changed);
  }
}
