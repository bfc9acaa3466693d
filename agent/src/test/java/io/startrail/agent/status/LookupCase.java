package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Trail;
import io.startrail.cache.settings.Settings;
import io.startrail.names.ContentPath;
import java.time.Instant;
import java.util.List;

/** A lookup's report, of which a test sets only what matters to it. */
final class LookupCase {
  static final Cid CID = Cid.ofRaw(new byte[1]);
  static final ContentPath PATH = ContentPath.of(CID);

  boolean held;
  boolean withheld;
  boolean fetching;
  boolean indexed = true;
  CachedFile file;
  int demand;
  String deniedBy;
  Event outcome;
  Instant retryAt;
  Decision lastChange;
  BlockReport.Gaps gaps = new BlockReport.Gaps(0, 0, null);
  List<PartOf> partOf = List.of();
  Trail.End end = Trail.End.REACHED;

  static LookupReport endingOn(Trail.End end, String fault) {
    return new LookupReport(PATH, new Trail(end, PATH, PATH, fault), null, null, true);
  }

  static Decision decision(Decision.Action action, String reason, CachedFile file) {
    return new Decision(Instant.ofEpochSecond(60), action, CID.multihash(), 1, reason, file, null);
  }

  LookupCase holding(long heldBytes, long size) {
    held = true;
    file = new CachedFile(CID, null, size, heldBytes, 1, 0, false, 0, 0, 0);
    return this;
  }

  LookupReport report() {
    Findings findings =
        new Findings(
            held, withheld, false, fetching, file, demand, deniedBy, outcome, retryAt, lastChange);
    BlockReport block = new BlockReport(CID, findings, lastChange, gaps, partOf, false, List.of());
    return new LookupReport(PATH, new Trail(end, PATH, PATH, ""), null, block, indexed);
  }

  Explanation explanation() {
    return Explanation.of(report(), Settings.DEFAULTS);
  }

  List<String> details(SiteReport... sites) {
    return LookupDetails.of(report().block(), explanation(), List.of(sites));
  }
}
