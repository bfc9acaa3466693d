package io.startrail.cache.site;

import io.startrail.cache.deny.LiveDenylist;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.Collection;

/** What the denylists say of a site. */
record Denials(LiveDenylist denylist, ContentPath site) {
  /** Whether the site's own name is denied, or one that it leads through. */
  boolean coverName(Collection<Name> way) {
    return denylist.hasRules()
        && (covers(site.name(), String.join("/", site.segments()))
            || way.stream().anyMatch(name -> covers(name, "")));
  }

  boolean cover(Target version, Step step) {
    if (!denylist.hasRules()) {
      return false;
    }
    if (denylist.denies(step.cid())) {
      return true;
    }
    // A file's parts have the path of its root, which has been checked.
    if (!step.entry() || step.parent() == null) {
      return false;
    }
    if (denylist.current().denies(version.root().multihash(), step.path().replaceFirst("^/", ""))) {
      return true;
    }
    String top = version.path() + "/";
    if (!step.path().startsWith(top)) {
      return false;
    }
    String belowTop = step.path().substring(top.length());
    return covers(
        site.name(),
        site.segments().isEmpty() ? belowTop : String.join("/", site.segments()) + "/" + belowTop);
  }

  private boolean covers(Name name, String path) {
    return !(name instanceof Name.Fixed) && denylist.current().deniesName(name.toString(), path);
  }
}
