package io.startrail.agent.status;

import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Findings;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.report.SiteReport;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sentences that follow an {@link Explanation}: what has gone, why it is kept, who read it. */
final class LookupDetails {
  private final BlockReport block;
  private final List<SiteReport> sites;
  private final List<String> sentences = new ArrayList<>();

  private LookupDetails(BlockReport block, List<SiteReport> sites) {
    this.block = block;
    this.sites = sites;
  }

  static List<String> of(BlockReport block, Explanation explanation, List<SiteReport> sites) {
    LookupDetails details = new LookupDetails(block, sites);
    details.addRemovals();
    block.partOf().forEach(details::addOwner);
    details.addDemand();
    details.addReaders();
    return details.sentences.stream()
        .filter(each -> !explanation.sentence().contains(each))
        .toList();
  }

  /** The block's file as it is now, or as it was when the block went. */
  static @Nullable CachedFile fileOf(BlockReport block) {
    Removal removal = Removal.of(block);
    CachedFile file = block.findings().file();
    return file == null && removal != null ? removal.decision().file() : file;
  }

  /** Null if it is no longer followed, or the block is of an upload to no site. */
  static @Nullable SiteReport siteOf(PartOf part, List<SiteReport> sites) {
    String named = part.site();
    return sites.stream()
        .filter(site -> named != null && (named.equals(site.name()) || named.equals(site.label())))
        .findFirst()
        .orElse(null);
  }

  private void addRemovals() {
    Removal whole = Removal.of(block);
    Removal part = Removal.ofAPart(block);
    Decision last = block.lastChange();
    if (whole != null) {
      sentences.add(whole.sentence("It"));
    } else if (part != null) {
      sentences.add(part.sentence("A part of it"));
    } else if (last != null && !block.findings().held()) {
      sentences.add("It was cached" + at(last.time()) + ". No record says when it went.");
    }
  }

  private void addOwner(PartOf part) {
    SiteReport site = siteOf(part, sites);
    String name = site == null || site.label() == null ? part.site() : site.label();
    if (part.kind() == PartOf.Kind.SITE && site != null && site.isPlainPin() && isUploaded()) {
      // Each upload is followed as a site, which the upload's own sentence says better.
      return;
    }
    sentences.add(
        switch (part.kind()) {
          case SITE -> "It is part of the site " + name + version(part, site) + ".";
          case NEXT_VERSION ->
              "It is part of the next version of the site %s, %s, which is being fetched."
                  .formatted(name, part.root());
          case EARLIER_VERSION ->
              "It was part of the site %s, in the version %s, which a newer one replaced%s."
                  .formatted(name, part.root(), at(part.time()));
          case UPLOAD ->
              "%s published it%s%s, under the root %s."
                  .formatted(
                      part.token() == null ? "The operator" : "The token " + part.token(),
                      name == null ? "" : " to the site " + name,
                      at(part.time()),
                      part.root());
        });
    boolean lacksSome = !block.findings().held() || block.gaps().missing() > block.gaps().denied();
    if (part.kind() == PartOf.Kind.SITE
        && lacksSome
        && site != null
        && site.state() == SiteReport.State.PARTIAL) {
      sentences.add("That site does not fit, so this cache holds only a part of it.");
    }
  }

  /** A site that is a CID has only one. */
  private static String version(PartOf part, @Nullable SiteReport site) {
    return site != null && site.name().startsWith("/ipfs/")
        ? ""
        : ", in its current version " + part.root();
  }

  private boolean isUploaded() {
    return block.partOf().stream().anyMatch(part -> part.kind() == PartOf.Kind.UPLOAD);
  }

  private void addDemand() {
    Findings findings = block.findings();
    boolean hasOwner =
        findings.uploaded()
            || block.partOf().stream().anyMatch(part -> part.kind() != PartOf.Kind.EARLIER_VERSION);
    CachedFile file = findings.file();
    if (!findings.held() || hasOwner || file == null) {
      return;
    }
    Decision last = block.lastChange();
    if (last != null && !last.isRemoval() && block.partOf().isEmpty()) {
      sentences.add("It was cached" + at(last.time()) + ": " + last.reason() + ".");
    }
    sentences.add(
        file.pinned()
            ? "It is in demand now, so it is pinned."
            : "Nothing pins it, so it may be evicted when room is needed.");
  }

  private void addReaders() {
    CachedFile file = fileOf(block);
    boolean isGone = block.findings().file() == null;
    if (file == null || (isGone && file.readers() == 0)) {
      return;
    }
    String since = block.readsSinceCached() ? "since it was cached" : "since the node started";
    if (file.readers() == 0) {
      sentences.add("Nobody has read it " + since + ".");
      return;
    }
    String about = file.areReadersEstimated() ? "about " : "";
    String readers = about + Prose.counted(file.readers(), "reader");
    sentences.add(
        "%s: %s over Bitswap and %s over HTTP."
            .formatted(
                isGone
                    ? "It had " + readers + " before it went"
                    : "It has had " + readers + " " + since,
                file.bitswapReaders(),
                file.httpReaders()));
  }

  private static String at(@Nullable Instant time) {
    return time == null ? "" : " at " + time.truncatedTo(ChronoUnit.SECONDS);
  }
}
