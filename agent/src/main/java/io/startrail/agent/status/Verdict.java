package io.startrail.agent.status;

import static io.startrail.agent.status.Prose.counted;

import io.startrail.agent.status.NetworkStatus.Diagnosis;
import io.startrail.agent.status.ReachVerdict.Reached;
import io.startrail.agent.status.Statement.Level;
import io.startrail.agent.status.Status.State;
import io.startrail.cache.report.Served;
import io.startrail.cache.settings.Mode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to "is it working?", with which the page and the status command open.
 *
 * @param problems the node's problems but those that a statement has already explained
 */
record Verdict(Reached reach, List<Statement> statements, List<String> problems) {

  /** {@code today} is null while the cache is not running. */
  static Verdict of(Status status, Pulse pulse, @Nullable Served today, boolean hasGateway) {
    if (pulse.isStuck()) {
      return only(stuck(), status);
    }
    return switch (status.state()) {
      case STARTING ->
          only(new Statement(Level.UNKNOWN, "Starting", "The cache is starting."), status);
      case OFF -> only(off(status), status);
      case CACHING, OBSERVING -> running(status, today, hasGateway);
    };
  }

  /** It gives the verdict its level and its headline. Among equals it is the first. */
  Statement gravest() {
    return Collections.max(statements, Comparator.comparing(Statement::level));
  }

  private static Verdict only(Statement statement, Status status) {
    return new Verdict(Reached.UNKNOWN, List.of(statement), status.problems());
  }

  private static Verdict running(Status status, @Nullable Served today, boolean hasGateway) {
    ReachVerdict reach = ReachVerdict.of(status.network());
    List<Statement> statements = new ArrayList<>(List.of(reach.statement()));
    if (status.state() == State.OBSERVING) {
      statements.add(0, observing(status));
    } else {
      // Without peers no site can be found, and that is not the site's fault.
      boolean isAlone = status.network() != null && status.network().connectedPeers() == 0;
      for (Statement site : SitesVerdict.of(status.sites(), reach.reached())) {
        statements.add(isAlone ? Statement.info(site.text()) : site);
      }
      if (today != null) {
        statements.add(Statement.info(served(today, hasGateway)));
      }
    }
    List<String> problems = new ArrayList<>(status.problems());
    Diagnosis explained = reach.explained();
    if (explained != null) {
      problems.remove(explained.problem());
    }
    if (!problems.isEmpty()) {
      String noun = explained == null ? "problem" : "other problem";
      statements.add(
          new Statement(
              Level.WARNING, "Needs attention", "It has " + counted(problems.size(), noun) + "."));
    }
    return new Verdict(reach.reached(), statements, problems);
  }

  private static Statement stuck() {
    return new Statement(
        Level.BAD,
        "Stuck",
        "The cache has not responded for over a minute.",
        "Check that its disk responds, and restart the node.");
  }

  private static Statement off(Status status) {
    return status.config().mode() == Mode.OFF && status.config().valid()
        ? new Statement(
            Level.WARNING,
            "Switched off",
            "The cache is switched off, so it serves nobody.",
            "To start it, set Startrail.Mode to \"cache\".")
        : new Statement(
            Level.BAD,
            "Not running",
            "The cache could not start, so it serves nobody.",
            "Its problems say why.");
  }

  private static Statement observing(Status status) {
    return new Statement(
        Level.WARNING,
        "Only observing",
        "The cache only observes: it counts what peers ask for, and fetches and serves nothing.",
        status.config().mode() == Mode.OBSERVE
            ? "To cache, set Startrail.Mode to \"cache\"."
            : null);
  }

  private static String served(Served today, boolean hasGateway) {
    if (today.bitswap().bytes() == 0 && today.http().bytes() == 0) {
      return "It has served nobody yet today (UTC).";
    }
    String bitswap = "Today (UTC) it has sent " + sent(today.bitswap(), "peer") + " over Bitswap";
    return hasGateway || today.http().bytes() > 0
        ? bitswap + ", and " + sent(today.http(), "client") + " over HTTP."
        : bitswap + ". Its HTTP gateway is off.";
  }

  private static String sent(Served.Traffic traffic, String reader) {
    return traffic.bytes() == 0
        ? "nothing"
        : Prose.bytes(traffic.bytes())
            + (traffic.readersEstimated() ? " to about " : " to ")
            + counted(traffic.readers(), reader);
  }
}
