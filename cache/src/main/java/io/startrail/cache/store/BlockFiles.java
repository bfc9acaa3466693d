package io.startrail.cache.store;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Multihash;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One file per block, {@code blocks/<last two hex digits>/<multihash in hex>}. Writes are renamed
 * into place but not synced: every read is hashed, so what a power cut tears is dropped then. One
 * thread writes, and any may read.
 */
final class BlockFiles {
  static final int SHARDS = 256;

  record Found(Multihash key, int size) {}

  private static final HexFormat HEX = HexFormat.of();

  private final Path directory;
  private final Path draft;
  private final Queue<Multihash> undeleted = new ArrayDeque<>();

  BlockFiles(CacheDirectory directory) {
    this.directory = directory.path();
    this.draft = directory.path().resolve("tmp").resolve("block");
  }

  /** Null if the file is missing or is not the block. */
  byte @Nullable [] read(Multihash key) throws IOException {
    Path file = fileOf(key);
    try {
      byte[] data = Files.size(file) > Block.MAX_BYTES ? null : Files.readAllBytes(file);
      return data != null && key.matches(data) ? data : null;
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** Fails, to keep the cap, while earlier deletions are outstanding. */
  void write(Multihash key, byte[] data, long minFreeBytes) throws IOException {
    Path file = fileOf(key);
    try {
      writeDraft(data, minFreeBytes);
      ensureDirectoryOf(file);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      discardDraft();
      throw e;
    }
  }

  /** Throws unless a block of this size could be written now. */
  void probe(int size, long minFreeBytes) throws IOException {
    try {
      writeDraft(new byte[size], minFreeBytes);
    } finally {
      discardDraft();
    }
  }

  /** What cannot be deleted now is tried again before each write. */
  void delete(Collection<Multihash> keys) throws IOException {
    undeleted.addAll(keys);
    for (; !undeleted.isEmpty(); undeleted.remove()) {
      Files.deleteIfExists(fileOf(undeleted.element()));
    }
  }

  void discardDraft() throws IOException {
    Files.deleteIfExists(draft);
  }

  /** Files that are not named as blocks are not ours, and are left alone. */
  List<Found> list(int shard) throws IOException {
    Path folder = directory.resolve("blocks").resolve(HEX.toHexDigits((byte) shard));
    List<Found> found = new ArrayList<>();
    if (!Files.isDirectory(folder)) {
      return found;
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        identify(entry, found);
      }
    }
    return found;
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

  private void writeDraft(byte[] data, long minFreeBytes) throws IOException {
    delete(List.of());
    ensureDirectoryOf(draft);
    if (minFreeBytes > 0 && directory.toFile().getUsableSpace() - data.length < minFreeBytes) {
      throw new IOException("free disk is down to Limits.MinFreeDisk");
    }
    Files.write(draft, data);
  }

  // Never the cache directory itself: made again after a removal, it would lack stamp and lock.
  private void ensureDirectoryOf(Path file) throws IOException {
    Path parent = file.getParent();
    if (parent != null && !parent.equals(directory) && !Files.isDirectory(parent)) {
      ensureDirectoryOf(parent);
      Files.createDirectory(parent);
    }
  }

  private Path fileOf(Multihash key) {
    String name = HEX.formatHex(key.toBytes());
    return directory.resolve("blocks").resolve(name.substring(name.length() - 2)).resolve(name);
  }
}
