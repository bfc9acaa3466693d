package io.startrail.cache.site;

import io.startrail.cache.settings.SiteEntry;
import java.util.List;

/** A list of sites to follow beside the config's. After a change it calls {@link Sites#relist}. */
public interface SiteSource {
  /** No site starts until every list has been read, or has been found unreadable. */
  boolean isLoaded();

  List<SiteEntry> entries();
}
