package io.startrail.testbed.crowd;

import io.startrail.testbed.plan.EnumNames;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The set-ups that are compared. Each puts something else between the origin and the crowd. */
public enum CrowdArm {
  /** Nothing: no node runs the agent. */
  PLAIN,
  /** One more Kubo, which pinned the content beforehand. */
  MIRROR,
  /** The agent, with an empty cache, on the small network's three idle nodes: the bystanders. */
  STARTRAIL,
  /** The same, with Nabu as the bystanders. */
  NABU,
  /** The agent on one node, which follows the content as a site. */
  SITE,
  SITE_NABU,
  /** The agent on 5% of a wide network's servers, knowing nothing beforehand. */
  OVERHEAR_5,
  OVERHEAR_10;

  public static final List<CrowdArm> ON_SMALL_NETWORK =
      List.of(PLAIN, MIRROR, STARTRAIL, NABU, SITE, SITE_NABU);
  public static final List<CrowdArm> ON_WIDE_NETWORK =
      List.of(PLAIN, MIRROR, SITE, SITE_NABU, OVERHEAR_5, OVERHEAR_10);

  public String label() {
    return EnumNames.dashed(this);
  }

  public boolean isOnNabu() {
    return this == NABU || this == SITE_NABU;
  }

  public boolean holdsBeforehand() {
    return this == MIRROR || followsSite();
  }

  public boolean overhears() {
    return this == OVERHEAR_5 || this == OVERHEAR_10;
  }

  /** How many of a wide network's servers run the agent. */
  public int overhearers(int servers) {
    return switch (this) {
      case OVERHEAR_5 -> servers / 20;
      case OVERHEAR_10 -> servers / 10;
      default -> 0;
    };
  }

  /** How many of the small network's bystanders run the agent. */
  int agents() {
    return switch (this) {
      case STARTRAIL, NABU -> Crowd.BYSTANDERS;
      case SITE, SITE_NABU -> 1;
      default -> 0;
    };
  }

  boolean followsSite() {
    return this == SITE || this == SITE_NABU;
  }

  /**
   * Makes the mirror the baseline of the arms that follow a site, since a publisher would otherwise
   * pin the site on a Kubo.
   */
  static Map<String, String> againstMirror(List<CrowdArm> arms) {
    return arms.stream()
        .filter(arm -> arm.followsSite() && arms.contains(MIRROR))
        .collect(Collectors.toMap(CrowdArm::label, arm -> MIRROR.label()));
  }
}
