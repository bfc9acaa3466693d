package io.startrail.cache.deny;

import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The denylist files that exist at one moment.
 *
 * @param stamps for each file, text that changes when the file does
 * @param unlisted the directories that could not be read in full, and why
 * @param strays the first few files beside them that are not named as denylists
 */
record Listing(Map<Path, String> stamps, Map<Path, String> unlisted, Set<Path> strays) {
  private static final int MAX_STRAYS = 20;
  static final int MAX_FILES = 256;

  static Listing of(List<Path> directories) {
    Listing listing = new Listing(new LinkedHashMap<>(), new LinkedHashMap<>(), new TreeSet<>());
    directories.forEach(listing::add);
    return listing;
  }

  private void add(Path directory) {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
      for (Path file : files) {
        String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
        if (!isDenylist(name)) {
          if (strays.size() < MAX_STRAYS && !name.startsWith(".") && !name.endsWith("~")) {
            strays.add(file);
          }
          continue;
        }
        if (stamps.size() == MAX_FILES) {
          throw new IOException("there are more than " + MAX_FILES + " denylist files");
        }
        stamps.put(file, stamp(file));
      }
    } catch (NoSuchFileException e) {
      // Most machines have none of the standard directories.
    } catch (DirectoryIteratorException e) {
      unlisted.put(directory, "listing it failed");
    } catch (IOException e) {
      unlisted.put(directory, Messages.cause(e));
    }
  }

  // Editors and macOS leave hidden files with the same ending.
  private static boolean isDenylist(String name) {
    return (name.endsWith(".deny") || name.endsWith(".deny.gz"))
        && !name.startsWith(".#")
        && !name.startsWith("._");
  }

  private static String stamp(Path file) {
    try {
      BasicFileAttributes is = Files.readAttributes(file, BasicFileAttributes.class);
      return is.size() + " " + is.lastModifiedTime() + " " + is.fileKey() + Files.isReadable(file);
    } catch (IOException e) {
      return Messages.cause(e);
    }
  }
}
