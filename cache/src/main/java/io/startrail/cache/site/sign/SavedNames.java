package io.startrail.cache.site.sign;

import static java.util.Objects.requireNonNull;

import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Messages;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the own sites' records without a running cache. It opens no key. */
public final class SavedNames {
  /** The value is what the name points to, and null before the first deploy. */
  public record Own(String label, Name.Key name, @Nullable ContentPath value) {}

  private SavedNames() {}

  /** What cannot be read is left out, and reported. */
  public static List<Own> readFrom(Path directory, Consumer<String> onProblem) {
    Path folder = directory.resolve(KeyFolder.FOLDER);
    List<Own> sites = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*" + KeyFolder.RECORD)) {
      files.forEach(file -> read(file, sites::add, onProblem));
    } catch (NoSuchFileException e) {
      // There has never been an own site.
    } catch (IOException e) {
      onProblem.accept(folder + " cannot be read: " + Messages.cause(e));
    } catch (DirectoryIteratorException e) {
      onProblem.accept(folder + " cannot be read: " + Messages.cause(requireNonNull(e.getCause())));
    }
    return sites;
  }

  private static void read(Path file, Consumer<Own> onSite, Consumer<String> onProblem) {
    String name = String.valueOf(file.getFileName());
    try {
      byte[] bytes = StateFiles.readNow(file, SavedName.MAX_BYTES);
      SavedName saved = bytes == null ? null : SavedName.decode(bytes);
      if (saved != null && !saved.isRemoved()) {
        IpnsRecord record = saved.record();
        String label = name.substring(0, name.length() - KeyFolder.RECORD.length());
        onSite.accept(new Own(label, saved.name(), record == null ? null : record.value()));
      }
    } catch (IOException e) {
      onProblem.accept(file + " cannot be read: " + Messages.cause(e));
    } catch (IllegalArgumentException e) {
      onProblem.accept(file + " is damaged: " + e.getMessage());
    }
  }
}
