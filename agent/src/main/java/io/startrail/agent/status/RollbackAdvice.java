package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.config.KeyFiles;
import io.startrail.names.ContentPath;
import io.startrail.names.DnsLink;
import io.startrail.names.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells how to move back a name that the cache cannot sign for. */
final class RollbackAdvice {
  private RollbackAdvice() {}

  /** A null version stands for the one before the current. */
  static String of(
      NamedSite site, @Nullable Cid version, List<VersionReport> log, List<SiteReport> sites) {
    Name name = site.path().name();
    SiteLabel own = NamedSite.of(ContentPath.of(name), sites).label();
    if (own != null) {
      return site + " is a part of the site " + own + "; run: startrail sites rollback " + own;
    }
    String cannot =
        name instanceof Name.Domain
            ? "the cache cannot move " + name + ", which the DNS decides"
            : "the cache cannot move " + name + ", as it lacks the key";
    String value = valueFor(site, version, log);
    if (value == null) {
      return cannot + ", and it knows no earlier version";
    }
    if (name instanceof Name.Domain domain) {
      return "%s. %sSet this record: %s. TXT \"dnslink=%s\""
          .formatted(cannot, throughOwnSite(site, sites), DnsLink.recordName(domain), value);
    }
    return "%s. Where the key is, run: ipfs name publish --key=%s %s"
        .formatted(cannot, name.toString().substring("/ipns/".length()), KeyFiles.forShell(value));
  }

  /** What the name pointed to, without the path that this cache follows below it. */
  private static @Nullable String valueFor(
      NamedSite site, @Nullable Cid version, List<VersionReport> log) {
    // A name that has moved on to a version which is not ready goes back to the served one.
    boolean hasMovedOn = site.followed().nextRoot() != null;
    int below = site.path().toString().length() - site.path().name().toString().length();
    return log.stream()
        .filter(
            old ->
                version == null
                    ? hasMovedOn || !old.current()
                    : old.root().multihash().equals(version.multihash()))
        .map(
            old ->
                "/ipfs/"
                    + old.root()
                    + old.path().substring(0, Math.max(0, old.path().length() - below)))
        .findFirst()
        .orElse(version == null ? null : "/ipfs/" + version);
  }

  private static String throughOwnSite(NamedSite site, List<SiteReport> sites) {
    Cid root = site.followed().root();
    return sites.stream()
        .filter(other -> other.label() != null && root != null && root.equals(other.root()))
        .map(
            other ->
                "If its link is %s, run \"startrail sites rollback %s\" instead. "
                    .formatted(other.name(), other.label()))
        .findFirst()
        .orElse("");
  }
}
