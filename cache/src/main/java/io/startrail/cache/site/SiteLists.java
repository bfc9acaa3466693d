package io.startrail.cache.site;

import static java.util.stream.Collectors.groupingBy;

import io.startrail.cache.report.SiteListing;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.names.ContentPath;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The config's list of sites and every {@link SiteSource}, read as one list. */
final class SiteLists {
  private final LiveSettings settings;
  private final List<SiteSource> sources = new ArrayList<>();

  SiteLists(LiveSettings settings) {
    this.settings = settings;
  }

  void add(SiteSource source) {
    sources.add(source);
  }

  boolean areLoaded() {
    return sources.stream().allMatch(SiteSource::isLoaded);
  }

  List<SiteEntry> entries() {
    Map<ContentPath, SiteEntry> byName = new LinkedHashMap<>();
    Stream.concat(
            settings.get(Options.SITES).stream(),
            sources.stream().flatMap(source -> source.entries().stream()))
        .forEach(entry -> byName.putIfAbsent(entry.root(), entry));
    return List.copyOf(byName.values());
  }

  /** Gives the lists that name a site. */
  Function<ContentPath, List<SiteListing>> listings() {
    Map<ContentPath, List<SiteListing>> bySite =
        Stream.concat(
                settings.get(Options.SITES).stream()
                    .map(entry -> SiteListing.of(entry.root(), SiteListing.Source.CONFIG)),
                sources.stream().flatMap(SiteSource::listings))
            .distinct()
            .collect(groupingBy(SiteListing::site));
    return name -> bySite.getOrDefault(name, List.of());
  }

  List<String> problems() {
    return sources.stream().flatMap(source -> source.problems().stream()).toList();
  }
}
