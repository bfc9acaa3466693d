package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.site.hold.SiteBlock;
import io.startrail.names.ContentPath;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells the operator what the followed sites have to do with a path or a block. */
public final class SiteSearch {
  private final List<Site> sites;
  private final VersionLog history;

  SiteSearch(List<Site> sites, VersionLog history) {
    this.sites = sites;
    this.history = history;
  }

  /**
   * Where a path leads that lies in a site such as /ipns/example.org/docs, which the resolver of
   * whole names does not know. Null for any other path.
   */
  public @Nullable ContentPath resolveInPartOfName(ContentPath path) {
    List<String> segments = path.segments();
    for (Site site : sites) {
      int depth = site.name().segments().size();
      Followed served = site.followed();
      Cid root = served.root();
      if (root != null
          && depth > 0
          && depth <= segments.size()
          && site.name().equals(new ContentPath(path.name(), segments.subList(0, depth)))) {
        return ContentPath.of(root)
            .resolve(served.path())
            .resolve(segments.subList(depth, segments.size()));
      }
    }
    return null;
  }

  /** Whether a denylist keeps the block out of a site, perhaps by its path there. */
  public boolean isLeftOut(Multihash key) {
    return sites.stream().anyMatch(site -> site.holder().leavesOut(key));
  }

  /**
   * The versions that have the block, at most one of each site.
   *
   * @param roots that the block is known to lie below. Only by these is an earlier version found
   */
  public List<PartOf> versionsWith(Multihash key, Set<Multihash> roots) {
    return sites.stream()
        .flatMap(site -> Stream.ofNullable(versionWith(site, key, roots)))
        .toList();
  }

  private @Nullable PartOf versionWith(Site site, Multihash key, Set<Multihash> roots) {
    String name = site.name().toString();
    List<VersionReport> versions = history.of(site.name());
    SiteBlock block = site.holder().find(key);
    if (block != null && !site.hasRoot(block.root())) {
      return new PartOf(PartOf.Kind.NEXT_VERSION, name, block.root(), null, null);
    }
    if (block != null) {
      boolean isReady = !versions.isEmpty() && versions.get(0).root().equals(block.root());
      Instant since = isReady ? versions.get(0).time() : null;
      return new PartOf(PartOf.Kind.SITE, name, block.root(), since, null);
    }
    for (int age = 1; age < versions.size(); age++) {
      Cid root = versions.get(age).root();
      if (roots.contains(root.multihash()) && !site.hasRoot(root)) {
        Instant replaced = versions.get(age - 1).time();
        return new PartOf(PartOf.Kind.EARLIER_VERSION, name, root, replaced, null);
      }
    }
    return null;
  }
}
