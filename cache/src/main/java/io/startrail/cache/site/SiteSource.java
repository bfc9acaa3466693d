package io.startrail.cache.site;

import io.startrail.cache.report.SiteListing;
import io.startrail.cache.settings.SiteEntry;
import java.util.List;
import java.util.stream.Stream;

/** A list of sites to follow beside the config's. After a change it calls {@link Sites#relist}. */
public interface SiteSource {
  /** No site starts until every list has been read, or has been found unreadable. */
  boolean isLoaded();

  List<SiteEntry> entries();

  /** Why each of the entries is there, for the operator. */
  Stream<SiteListing> listings();

  /** What is wrong with the list itself, such as a file that cannot be read. */
  default List<String> problems() {
    return List.of();
  }
}
