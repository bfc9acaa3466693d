package io.startrail.agent.status;

import io.startrail.agent.status.ReachVerdict.Reached;
import io.startrail.agent.status.Statement.Level;
import io.startrail.cache.report.SiteReport;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether strangers can find each site. Sites that stand alike share one sentence. */
final class SitesVerdict {
  private static final String HARD_TO_FIND = "Not every site can be found";
  private static final String CHECKING = "Checking its sites";
  private static final String LET_THEM_IN =
      "To serve strangers too, give the node public peers in Bootstrap, and forward its port.";

  private enum Standing {
    FOUND(Level.GOOD, "Working", "Strangers can find %s.", null),
    LISTED_IN_VAIN(
        Level.WARNING,
        HARD_TO_FIND,
        "Strangers who look for %s are sent to this node, but cannot reach it.",
        null),
    NAME_MISSING(
        Level.WARNING,
        HARD_TO_FIND,
        "Strangers can find %s by CID, but not by name: the IPNS record is missing or has expired.",
        "Publish the name again, from the node that has its key."),
    NO_ADDRESS(
        Level.WARNING,
        HARD_TO_FIND,
        "Strangers who look for %s find this node, but no address to dial.",
        "Give its public address in Addresses.Announce."),
    NOT_FOUND(
        Level.WARNING,
        HARD_TO_FIND,
        "Strangers cannot find %s at this node.",
        "It keeps announcing. If this lasts, check Bootstrap and the firewall."),
    LAN_ONLY(
        Level.WARNING,
        HARD_TO_FIND,
        "Only the LAN can find %s.",
        "Check that Bootstrap names public peers, and that Addresses.Announce is public."),
    NOT_CHECKED(
        Level.UNKNOWN, CHECKING, "It is not known yet whether strangers can find %s.", null),
    NOT_HELD(Level.UNKNOWN, CHECKING, "It does not hold %s yet.", null),
    EMPTY(Level.INFO, "", "Nothing has been deployed to %s yet.", null);

    private final Level level;
    private final String headline;
    private final String text;
    private final @Nullable String advice;

    Standing(Level level, String headline, String text, @Nullable String advice) {
      this.level = level;
      this.headline = headline;
      this.text = text;
      this.advice = advice;
    }
  }

  private SitesVerdict() {}

  /** Plain pins are left out, as they are files and not sites. */
  static List<Statement> of(List<SiteReport> sites, Reached reached) {
    Map<Standing, List<String>> names = new EnumMap<>(Standing.class);
    for (SiteReport site : sites) {
      if (!site.isPlainPin()) {
        names.computeIfAbsent(standing(site, reached), first -> new ArrayList<>()).add(name(site));
      }
    }
    return names.entrySet().stream()
        .map(alike -> statement(alike.getKey(), alike.getValue(), reached))
        .toList();
  }

  private static Standing standing(SiteReport site, Reached reached) {
    // The lookup behind "findable" does not dial the address that it finds.
    boolean isCutOff = reached == Reached.NO || reached == Reached.LAN_ONLY;
    return switch (site.findable()) {
      case YES -> isCutOff ? Standing.LISTED_IN_VAIN : Standing.FOUND;
      case ROOT_ONLY -> isCutOff ? Standing.LISTED_IN_VAIN : Standing.NAME_MISSING;
      case UNDIALABLE -> Standing.NO_ADDRESS;
      case NO -> Standing.NOT_FOUND;
      case LAN_ONLY -> Standing.LAN_ONLY;
      case UNKNOWN -> notLookedUp(site);
    };
  }

  private static Standing notLookedUp(SiteReport site) {
    if (site.root() != null) {
      return Standing.NOT_CHECKED;
    }
    boolean awaitsDeploy = site.label() != null && site.state() == SiteReport.State.RESOLVING;
    return awaitsDeploy && site.problems().isEmpty() ? Standing.EMPTY : Standing.NOT_HELD;
  }

  private static Statement statement(Standing standing, List<String> names, Reached reached) {
    String text = standing.text.formatted(Prose.listed(names, "site"));
    // A cache for a LAN need not be found by strangers, but a publisher at home wants it to be.
    if (reached == Reached.LAN_ONLY && standing != Standing.NOT_HELD) {
      return new Statement(
          Level.INFO, "", text, standing.level == Level.WARNING ? LET_THEM_IN : null);
    }
    // Where the node cannot be reached, the advice about that comes first and may be all it takes.
    String advice = reached == Reached.NO ? null : standing.advice;
    return new Statement(standing.level, standing.headline, text, advice);
  }

  private static String name(SiteReport site) {
    return Objects.requireNonNullElse(site.label(), site.name().replaceFirst("^/ip[fn]s/", ""));
  }
}
