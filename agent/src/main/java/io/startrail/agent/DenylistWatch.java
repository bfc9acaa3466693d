package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.status.Status;
import io.startrail.cache.SitesOnDisk;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.settings.Settings;
import io.startrail.names.ContentPath;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps one node's denylists current, and tells the operator what in them does not apply. */
final class DenylistWatch {
  private static final int MAX_NOTES = 20;

  private final Path repo;
  private final DenylistFiles files;
  private final Problems problems;
  private final Log log;
  private DenylistFiles.@Nullable Loaded loaded;
  private volatile Denylist denylist = Denylist.NONE;
  private Settings settings = Settings.DEFAULTS;
  private long memoryBytes;
  private List<String> notes = List.of();

  DenylistWatch(Path repo, Problems problems, Log log) {
    this.repo = repo;
    this.files = new DenylistFiles(repo);
    this.problems = problems;
    this.log = log;
  }

  /** Returns whether the rules have changed. */
  boolean poll(Settings current, long memory) {
    if (loaded != null && current.equals(settings) && memory == memoryBytes && !files.changed()) {
      return false;
    }
    settings = current;
    memoryBytes = memory;
    // Cleared first, so that a load which throws is tried again at the next poll.
    loaded = null;
    files.limitMemory(memory);
    DenylistFiles.Loaded fresh = files.load();
    boolean changed = !fresh.denylist().isSameAs(denylist);
    loaded = fresh;
    denylist = fresh.denylist();
    problems.set(Topic.DENYLIST, fresh.problems());
    List<String> before = notes;
    List<ContentPath> otherSites = denylist.rules() > 0 ? new SitesOnDisk(repo).names() : List.of();
    notes = fresh.notes(current, otherSites).stream().limit(MAX_NOTES).toList();
    notes.stream().filter(note -> !before.contains(note)).forEach(log::line);
    return changed;
  }

  /** False while a list has never been read. */
  boolean isComplete() {
    return loaded != null && loaded.complete();
  }

  /** Safe on any thread. */
  Denylist denylist() {
    return denylist;
  }

  Status.Denylists status() {
    return loaded == null
        ? Status.Denylists.NONE
        : new Status.Denylists(denylist.rules(), loaded.badLines());
  }

  /** Stops reporting until the next poll. The last good rules are kept. */
  void suspend() {
    loaded = null;
    problems.clear(Topic.DENYLIST);
  }
}
