package io.startrail.cache.store;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Footprint;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One file per block, {@code blocks/<last two hex digits>/<multihash in hex>}. A draft is written
 * beside its place, so that any directory may be a link or a mount, and renamed. Only uploads are
 * synced: every read is checked, so what a power cut tears of the rest is dropped then. One thread
 * writes, and any may read or sync.
 */
final class BlockFiles {
  record Found(Multihash key, int size) {}

  private static final HexFormat HEX = HexFormat.of();
  private static final String DRAFT = "draft";

  private final Path directory;
  private final Path blocks;

  /** After a failure, later writes fail too, as they may count on room that was never made. */
  private @Nullable IOException failure;

  BlockFiles(CacheDirectory directory) {
    this(directory.path());
  }

  /** Only for reading, as the directory is not locked. */
  BlockFiles(Path directory) {
    this.directory = directory;
    this.blocks = directory.resolve("blocks");
  }

  /** Null only if the file is surely gone, or is not the block. */
  byte @Nullable [] read(Multihash key) throws IOException {
    Path file = fileOf(key);
    try {
      byte[] data = Files.size(file) > Block.MAX_BYTES ? null : Files.readAllBytes(file);
      return data != null && key.matches(data) ? data : null;
    } catch (NoSuchFileException e) {
      checkLinks(shardOf(key));
      return null;
    } catch (IOException e) {
      throw DiskErrors.at(file, e);
    }
  }

  /** Fills the buffer, unchecked. Throws unless the file is of just that size. */
  void readInto(Multihash key, ByteBuffer out) throws IOException {
    try (FileChannel file = FileChannel.open(fileOf(key))) {
      boolean fits = file.size() == out.remaining();
      while (fits && out.hasRemaining()) {
        fits = file.read(out) >= 0;
      }
      if (!fits) {
        throw new IOException("the file of " + key + " has another size than the block");
      }
    }
  }

  /**
   * Throws unless the block could be written once the victims are gone. The trial goes to a file
   * without a name, so the directory never exceeds the cap and a crash leaves nothing.
   */
  void tryOut(Multihash key, byte[] data, long victimBytes, long minFreeBytes) throws IOException {
    change(
        key,
        () -> {
          Path draft = prepare(key, data.length - victimBytes, minFreeBytes);
          // If the block fits only once the victims are gone, the trial writes no bytes.
          boolean fits = victimBytes == 0 || usableBytes(key) > 2L * data.length;
          try (OutputStream trial =
              Files.newOutputStream(
                  draft, StandardOpenOption.CREATE, StandardOpenOption.DELETE_ON_CLOSE)) {
            trial.write(data, 0, fits ? data.length : 0);
          }
          // Closing hides a failure to delete, which would be a failure to rename too.
          Files.deleteIfExists(draft);
        });
  }

  void write(Multihash key, byte[] data, long minFreeBytes) throws IOException {
    change(
        key,
        () -> {
          Path draft = prepare(key, data.length, minFreeBytes);
          // Files.write would make a system call of every 8 KiB.
          try (OutputStream out = Files.newOutputStream(draft)) {
            out.write(data);
          }
          Files.move(draft, fileOf(key), StandardCopyOption.ATOMIC_MOVE);
        });
  }

  /** Syncs the files, and every directory on the way to them. */
  void sync(Collection<Multihash> keys) throws IOException {
    Set<Path> folders = new LinkedHashSet<>();
    for (Multihash key : keys) {
      SyncedFiles.sync(fileOf(key));
      folders.add(shardOf(key));
    }
    folders.addAll(List.of(blocks, directory));
    for (Path folder : folders) {
      SyncedFiles.syncDirectory(folder);
    }
  }

  /** Lets changes be tried again after one has failed. */
  void forgetFailure() {
    failure = null;
  }

  /** Deletes all that it can before it throws. */
  void delete(Collection<Multihash> keys) throws IOException {
    IOException first = null;
    for (Multihash key : keys) {
      try {
        if (Files.deleteIfExists(fileOf(key))) {
          removeIfEmpty(shardOf(key));
        } else {
          checkLinks(shardOf(key));
        }
      } catch (IOException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      failure = first;
      throw first;
    }
  }

  /** Clears away what a crash, or a write that was only tried, left in a shard. */
  void tidy(int shard) {
    Path folder = folderOf(shard);
    try {
      Files.deleteIfExists(folder.resolve(DRAFT));
      removeIfEmpty(folder);
      if (shard == 0) {
        // Where format 1 first kept its draft.
        Files.deleteIfExists(directory.resolve("tmp").resolve("block"));
      }
    } catch (IOException e) {
      // A disk that cannot be changed can still be read, and the next write will report it.
    }
  }

  /** Files that are not named as blocks are not ours, and are left alone. */
  List<Found> list(int shard) throws IOException {
    Path folder = folderOf(shard);
    List<Found> found = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        identify(entry, found);
      }
    } catch (NoSuchFileException e) {
      checkLinks(folder);
    } catch (NotDirectoryException e) {
      // It holds no blocks, and a write to it will say why.
    } catch (DirectoryIteratorException e) {
      throw DiskErrors.at(folder, requireNonNull(e.getCause()));
    }
    return found;
  }

  private void change(Multihash key, Disk.Change change) throws IOException {
    if (failure != null) {
      throw failure;
    }
    try {
      change.run();
    } catch (IOException e) {
      failure = DiskErrors.at(shardOf(key), e);
      tidy(Footprint.shardOf(key));
      throw failure;
    }
  }

  private Path prepare(Multihash key, long addedBytes, long minFreeBytes) throws IOException {
    Path folder = shardOf(key);
    if (!Files.isDirectory(folder)) {
      checkLinks(folder);
      // Never the cache directory itself: made again after a removal, it would lack stamp and lock.
      if (!Files.isDirectory(blocks)) {
        Files.createDirectory(blocks);
      }
      Files.createDirectory(folder);
    } else if (fileOf(key).toFile().isDirectory()) {
      throw new FileSystemException(fileOf(key).toString(), null, "a directory is in the way");
    }
    if (minFreeBytes > 0 && usableBytes(key) - addedBytes < minFreeBytes) {
      throw new FileSystemException(
          blocks.toString(), null, "free disk is down to Limits.MinFreeDisk");
    }
    return folder.resolve(DRAFT);
  }

  private long usableBytes(Multihash key) {
    return shardOf(key).toFile().getUsableSpace();
  }

  private void checkLinks(Path folder) throws IOException {
    for (Path link : List.of(directory, blocks, folder)) {
      checkLink(link);
    }
  }

  /** Throws on a dangling link, as to an unmounted disk, whose files must not count as deleted. */
  static void checkLink(Path link) throws IOException {
    if (Files.isSymbolicLink(link) && !Files.exists(link)) {
      throw new FileSystemException(
          link.toString(),
          null,
          "it links to " + Files.readSymbolicLink(link) + ", which is not there");
    }
  }

  // An empty directory takes disk too. Deleting one that has files, or is a mount, just fails.
  private static void removeIfEmpty(Path folder) {
    if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      boolean unused = folder.toFile().delete();
    }
  }

  private void identify(Path file, List<Found> found) throws IOException {
    try {
      Multihash key = Multihash.decode(HEX.parseHex(file.getFileName().toString()));
      BasicFileAttributes attributes =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      if (attributes.isRegularFile() && key.isVerifiable() && fileOf(key).equals(file)) {
        found.add(new Found(key, (int) Math.min(attributes.size(), Integer.MAX_VALUE)));
      }
    } catch (IllegalArgumentException | NoSuchFileException e) {
      // Not a block, or one that is gone already.
    }
  }

  Path fileOf(Multihash key) {
    return shardOf(key).resolve(HEX.formatHex(key.toBytes()));
  }

  private Path shardOf(Multihash key) {
    return folderOf(Footprint.shardOf(key));
  }

  private Path folderOf(int shard) {
    return blocks.resolve(HEX.toHexDigits((byte) shard));
  }
}
