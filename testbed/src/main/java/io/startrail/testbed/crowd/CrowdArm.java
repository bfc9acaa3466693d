package io.startrail.testbed.crowd;

import java.util.Locale;

/** What stands between the origin and the crowd. */
public enum CrowdArm {
  /** Nothing: the bystanders run no agent. */
  PLAIN(0, false, false),
  /** One more Kubo, which pinned the file beforehand. */
  MIRROR(0, false, false),
  /** The agent on every bystander, knowing nothing beforehand. */
  STARTRAIL(Crowd.BYSTANDERS, false, false),
  /** The same, with Nabu as the bystanders. */
  NABU(Crowd.BYSTANDERS, true, false),
  /** The agent on one bystander, which follows the file as a site. */
  SITE(1, false, true),
  SITE_NABU(1, true, true);

  private final int agents;
  private final boolean onNabu;
  private final boolean followsSite;

  CrowdArm(int agents, boolean onNabu, boolean followsSite) {
    this.agents = agents;
    this.onNabu = onNabu;
    this.followsSite = followsSite;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public boolean isOnNabu() {
    return onNabu;
  }

  int agents() {
    return agents;
  }

  boolean followsSite() {
    return followsSite;
  }
}
