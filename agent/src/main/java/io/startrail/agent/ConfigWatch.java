package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.status.Status;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.settings.Variables;
import io.startrail.config.ConfigFile;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reloads the repo's config when its content changes. A change counts once two polls in a row see
 * it, so that a file which an editor has half written is not reported as broken.
 */
final class ConfigWatch {
  private static final long MAX_COMPARED_BYTES = 16 << 20;

  private record Content(long length, long checksum) {
    static final Content NONE = new Content(-1, 0);
    static final Content UNREADABLE = new Content(-2, 0);
  }

  private final Path repo;
  private final Problems problems;
  private final Log log;

  private @Nullable Content lastParsed;
  private @Nullable Content lastSeen;
  private Settings settings = Settings.DEFAULTS;
  private boolean everGood;
  private boolean valid;
  private boolean unreadable;
  private long reloads;
  private long failedReloads;

  ConfigWatch(Path repo, Problems problems, Log log) {
    this.repo = repo;
    this.problems = problems;
    this.log = log;
  }

  void poll() {
    Content seen = content();
    boolean steady = seen.equals(lastSeen);
    lastSeen = seen;
    if (lastParsed == null) {
      lastParsed = seen;
      Variables.notesOn(Overrides.ofThisProcess()).forEach(log::line);
      apply(SettingsReader.read(repo));
    } else if (unreadable && seen.equals(lastParsed)) {
      apply(SettingsReader.read(repo));
    } else if (steady && !seen.equals(lastParsed)) {
      SettingsReader.Result result =
          seen.equals(Content.NONE) ? vanished() : SettingsReader.read(repo);
      if (seen.equals(content())) {
        lastParsed = seen;
        reload(result);
      }
    }
  }

  /** Whether a change has been seen once, and the next poll has yet to confirm it. */
  boolean isChanging() {
    return lastSeen != null && !lastSeen.equals(lastParsed);
  }

  /**
   * The last valid settings. If there have been none, the mode is off, and the other keys hold
   * whatever could be read.
   */
  Settings settings() {
    return settings;
  }

  Mode mode() {
    return settings.get(Options.MODE);
  }

  Status.Config status() {
    return new Status.Config(mode(), valid, reloads, failedReloads);
  }

  private void reload(SettingsReader.Result result) {
    Settings before = settings;
    boolean wasValid = valid;
    apply(result);
    if (!valid) {
      failedReloads++;
      return;
    }
    reloads++;
    if (!wasValid || !settings.equals(before)) {
      log.line("settings reloaded");
    }
  }

  private void apply(SettingsReader.Result result) {
    valid = result.problems().isEmpty();
    unreadable = result.reading() == SettingsReader.Reading.UNREADABLE;
    everGood |= valid;
    if (valid) {
      settings = result.settings();
    } else if (!everGood) {
      settings = result.settings().with(Options.MODE, "off");
    }
    String effect = everGood ? "the last good settings stay" : "the cache is off until it is fixed";
    problems.set(
        Topic.CONFIG, result.problems().stream().map(line -> line + "; " + effect).toList());
  }

  // Falling back on the defaults could turn a cache on, or shrink it, because of a failed save.
  private SettingsReader.Result vanished() {
    return new SettingsReader.Result(settings, List.of(file() + " is gone"));
  }

  private Content content() {
    if (!Files.isRegularFile(file())) {
      return Files.notExists(file()) ? Content.NONE : Content.UNREADABLE;
    }
    CRC32C checksum = new CRC32C();
    try (InputStream in = new CheckedInputStream(Files.newInputStream(file()), checksum)) {
      long length = Files.size(file());
      if (length <= MAX_COMPARED_BYTES) {
        in.transferTo(OutputStream.nullOutputStream());
      }
      return new Content(length, checksum.getValue());
    } catch (IOException e) {
      return Content.UNREADABLE;
    }
  }

  private Path file() {
    return ConfigFile.in(repo);
  }
}
