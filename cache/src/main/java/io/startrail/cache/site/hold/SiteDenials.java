package io.startrail.cache.site.hold;

import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.site.follow.Target;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.Collection;

/** Tells whether the denylists cover a site: by its name, or block by block. */
final class SiteDenials {
  private final LiveDenylist denylist;
  private final ContentPath site;
  private boolean nameDenied;

  SiteDenials(LiveDenylist denylist, ContentPath site) {
    this.denylist = denylist;
    this.site = site;
  }

  /** Checks the site's name and those that it leads through. Returns whether the answer changed. */
  boolean checkNames(Collection<Name> names) {
    boolean before = nameDenied;
    nameDenied =
        denylist.hasRules()
            && (denies(site.name(), String.join("/", site.segments()))
                || names.stream().anyMatch(name -> denies(name, "")));
    return nameDenied != before;
  }

  boolean isNameDenied() {
    return nameDenied;
  }

  /**
   * A rule may name the block's CID, its path below the root, or its path below the site's name.
   */
  boolean isDenied(Target version, LinkedBlock block) {
    if (nameDenied || !denylist.hasRules()) {
      return nameDenied;
    }
    if (denylist.denies(block.cid())) {
      return true;
    }
    // The parts of a file have the path of its root, which has been checked.
    if (!block.hasOwnPath() || block.parent() == null) {
      return false;
    }
    String path = block.path();
    if (denylist.current().denies(version.root().multihash(), path.replaceFirst("^/", ""))) {
      return true;
    }
    String top = version.path() + "/";
    if (!path.startsWith(top)) {
      return false;
    }
    String belowTop = path.substring(top.length());
    return denies(
        site.name(),
        site.segments().isEmpty() ? belowTop : String.join("/", site.segments()) + "/" + belowTop);
  }

  private boolean denies(Name name, String path) {
    return !(name instanceof Name.Fixed) && denylist.current().deniesName(name.toString(), path);
  }
}
