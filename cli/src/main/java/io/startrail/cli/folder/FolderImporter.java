package io.startrail.cli.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagWriter;
import io.startrail.dag.Link;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.DosFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Walks and hashes a folder, as {@code ipfs add -r --cid-version=1} does. */
public final class FolderImporter {
  /** About twice what it takes to remember a block, and later to send it. */
  private static final int HEAP_PER_BLOCK = 1000;

  public interface Progress {
    void hashed(long files, long bytes);
  }

  private final boolean takesHidden;
  private final Progress progress;
  private final long mostBlocks;
  private final DagWriter writer = new DagWriter(DagWriter.USUAL_LEAF_BYTES, this::remember);
  private final Map<Cid, Source> sources = new HashMap<>();
  private Path reading;
  private long offset;
  private long files;
  private long bytes;

  private FolderImporter(Path top, boolean takesHidden, Progress progress, long mostBlocks) {
    this.reading = top;
    this.takesHidden = takesHidden;
    this.progress = progress;
    this.mostBlocks = mostBlocks;
  }

  /** The top may be a file. If it is a symlink it is followed, and those below it are not. */
  public static FolderDag read(Path top, boolean takesHidden, Progress progress)
      throws IOException {
    return read(top, takesHidden, progress, Runtime.getRuntime().maxMemory() / HEAP_PER_BLOCK);
  }

  static FolderDag read(Path top, boolean takesHidden, Progress progress, long mostBlocks)
      throws IOException {
    FolderImporter importer = new FolderImporter(top, takesHidden, progress, mostBlocks);
    Link root = importer.add(top, Files.readAttributes(top, BasicFileAttributes.class));
    return new FolderDag(root.cid(), importer.sources, importer.files);
  }

  private Link add(Path path, BasicFileAttributes kind) throws IOException {
    if (kind.isDirectory()) {
      return directory(path);
    }
    files++;
    if (kind.isSymbolicLink()) {
      return writer.symlink(text(Files.readSymbolicLink(path), "target", path));
    } else if (kind.isRegularFile()) {
      return file(path, kind);
    }
    throw unfit(path, "it is a socket, a pipe or a device, which cannot be published");
  }

  private Link directory(Path directory) throws IOException {
    List<Link> entries = new ArrayList<>();
    for (Path path : list(directory)) {
      Path name = path.getFileName();
      if (!takesHidden && name.toString().startsWith(".")) {
        continue;
      }
      BasicFileAttributes kind =
          Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
      // Windows has a flag for it too.
      if (takesHidden || !(kind instanceof DosFileAttributes dos && dos.isHidden())) {
        entries.add(add(path, kind).named(text(name, "name", path)));
      }
    }
    return writer.directory(entries);
  }

  /** All at once, so that a deep tree does not keep a descriptor open for each level. */
  private static List<Path> list(Path directory) throws IOException {
    List<Path> paths = new ArrayList<>();
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(directory)) {
      listing.forEach(paths::add);
    } catch (DirectoryIteratorException e) {
      throw Objects.requireNonNull(e.getCause());
    }
    return paths;
  }

  private Link file(Path file, BasicFileAttributes kind) throws IOException {
    reading = file;
    offset = 0;
    Link link;
    try (InputStream in = Files.newInputStream(file)) {
      link = writer.file(in).link();
    } catch (FileSystemException named) {
      throw named;
    } catch (IOException e) {
      throw unfit(file, String.valueOf(e.getMessage()));
    }
    if (offset != kind.size()) {
      throw Source.changed(file);
    }
    return link;
  }

  private void remember(Cid cid, byte[] block) throws IOException {
    if (cid.codec() == Cid.RAW) {
      sources.putIfAbsent(cid, new Source.InFile(reading, offset, block.length));
      offset += block.length;
      bytes += block.length;
      progress.hashed(files, bytes);
    } else {
      sources.putIfAbsent(cid, new Source.InMemory(block));
    }
    if (sources.size() > mostBlocks) {
      throw unfit(
          reading,
          "this JVM's heap is too small for over "
              + mostBlocks
              + " blocks; give it more with -Xmx in STARTRAIL_JAVA_OPTS");
    }
  }

  private static String text(Path value, String what, Path owner) throws IOException {
    try {
      return PathText.of(value);
    } catch (CharacterCodingException e) {
      throw unfit(owner, "its " + what + " is not UTF-8, so no link could name it");
    }
  }

  private static IOException unfit(Path path, String why) {
    return new FileSystemException(path.toString(), null, why);
  }
}
