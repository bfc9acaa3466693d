package io.startrail.cache;

import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.AddedSites;
import io.startrail.cache.site.SitesFile;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.sign.SavedNames;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a cache has saved of its sites, as of now. It needs no running cache, and takes no lock. */
public final class SitesOnDisk {
  private final Path directory;
  private final List<String> problems = new ArrayList<>();
  private final List<SavedNames.Own> own;
  private List<SiteEntry> added = List.of();

  public SitesOnDisk(Path repo) {
    directory = CacheDirectory.under(repo);
    own = SavedNames.readFrom(directory, problems::add);
    try {
      added = AddedSites.readFrom(directory);
    } catch (IOException e) {
      problems.add(String.valueOf(e.getMessage()));
    }
  }

  /** Whether a site has ever been added or uploaded. It reads no file. */
  public static boolean mayHaveAny(Path repo) {
    return Stream.of("added-sites", "keys", "uploads")
        .anyMatch(name -> Files.exists(CacheDirectory.under(repo).resolve(name)));
  }

  /** The files that could not be read, and whose sites are therefore not known. */
  public List<String> problems() {
    return List.copyOf(problems);
  }

  /** The added sites and the own ones. */
  public List<ContentPath> names() {
    return Stream.concat(
            added.stream().map(SiteEntry::root),
            own.stream().map(site -> ContentPath.of(site.name())))
        .distinct()
        .toList();
  }

  /** Null unless an own site has this label. */
  public @Nullable ContentPath nameOf(String label) {
    return own.stream()
        .filter(site -> site.label().equals(label))
        .map(site -> ContentPath.of(site.name()))
        .findFirst()
        .orElse(null);
  }

  /** Where a path leads in the version that is served. Null if its name has never resolved. */
  public @Nullable Target resolve(ContentPath path) throws IOException {
    if (path.name() instanceof Name.Fixed) {
      return Target.of(path);
    }
    // An own site's record is synced before a deploy is acknowledged, so it is never behind.
    for (SavedNames.Own site : own) {
      ContentPath value = site.name().equals(path.name()) ? site.value() : null;
      if (value != null && value.name() instanceof Name.Fixed) {
        return Target.of(value.resolve(path.segments()));
      }
    }
    Map<ContentPath, Target> served = SitesFile.servedIn(directory);
    List<String> segments = path.segments();
    for (int depth = segments.size(); depth >= 0; depth--) {
      Target site = served.get(new ContentPath(path.name(), segments.subList(0, depth)));
      if (site != null) {
        Stream<String> below = segments.stream().skip(depth);
        return new Target(site.root(), Stream.concat(site.segments().stream(), below).toList());
      }
    }
    return null;
  }
}
