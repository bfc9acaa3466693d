package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.run.Loop;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;

/**
 * The directory {@code uploads}: the ledger of all pins, and for each pinned root a file that lists
 * its blocks. With that list a damaged directory does not hide the files below it, and a start
 * reads no block. Each file ends in a CRC-32C. Results come on the loop.
 */
public final class UploadFiles {
  static final String FOLDER = "uploads";
  private static final String LEDGER = "ledger";
  private static final int MOST_BYTES = 1 << 30;

  private final Disk disk;
  private final CacheDirectory directory;
  private final DiskHealth health;
  private final Path folder;

  UploadFiles(Disk disk, CacheDirectory directory, DiskHealth health) {
    this.disk = disk;
    this.directory = directory;
    this.health = health;
    folder = directory.path().resolve(FOLDER);
  }

  /** The blocks of all pinned roots, on the caller's thread and without a running cache. */
  static Set<Multihash> listedBlocks(CacheDirectory directory) throws IOException {
    Set<Multihash> blocks = new HashSet<>();
    Path folder = directory.path().resolve(FOLDER);
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        if (!file.endsWith(LEDGER) && !file.toString().endsWith(".tmp")) {
          blocks.addAll(decodeList(read(file)));
        }
      }
    } catch (NoSuchFileException e) {
      BlockFiles.checkLink(folder);
    }
    return blocks;
  }

  /** Gives the default if there is no ledger. A failure is shown as a fault of the disk. */
  public <T> void readLedger(Function<byte[], T> decode, T none, Loop.Callback<T> done) {
    Path file = folder.resolve(LEDGER);
    disk.<T>query(
        () -> {
          try {
            return decode.apply(read(file));
          } catch (NoSuchFileException e) {
            BlockFiles.checkLink(folder);
            return none;
          }
        },
        (ledger, failure) -> {
          if (failure == null) {
            health.recover(DiskHealth.Fault.LEDGER);
          } else {
            health.fail(DiskHealth.Fault.LEDGER, failure);
          }
          done.done(ledger, failure);
        });
  }

  public void readList(Cid root, Loop.Callback<List<Multihash>> done) {
    disk.query(() -> decodeList(read(folder.resolve(root.toString()))), done);
  }

  /**
   * Saves these lists and then the ledger, and deletes the lists of roots that it no longer has.
   * The directory gets its newer format first, as an older release would evict the blocks.
   */
  public void save(
      byte[] ledger, Map<Cid, Set<Multihash>> lists, Set<Cid> roots, Loop.Callback<Void> done) {
    disk.change(
        () -> {
          directory.stampForUploads();
          if (!Files.isDirectory(folder)) {
            Files.createDirectory(folder);
            SyncedFiles.syncDirectory(directory.path());
          }
          for (Map.Entry<Cid, Set<Multihash>> list : lists.entrySet()) {
            write(list.getKey().toString(), encodeList(list.getValue()));
          }
          write(LEDGER, ledger);
          deleteListsBut(roots);
        },
        done);
  }

  private void deleteListsBut(Set<Cid> roots) {
    Set<String> staying = roots.stream().map(Cid::toString).collect(Collectors.toSet());
    for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      if (!file.getName().startsWith(LEDGER) && !staying.contains(file.getName())) {
        // The ledger is saved, so this must not fail the change. The next one tries again.
        boolean unused = file.delete();
      }
    }
  }

  private void write(String name, byte[] content) throws IOException {
    ByteBuffer file = ByteBuffer.allocate(content.length + Integer.BYTES);
    SyncedFiles.replace(folder.resolve(name), file.put(content).putInt(crcOf(content)).array());
  }

  private static byte[] read(Path file) throws IOException {
    byte[] all = Files.size(file) > MOST_BYTES ? new byte[0] : Files.readAllBytes(file);
    int length = all.length - Integer.BYTES;
    byte[] content = Arrays.copyOf(all, Math.max(0, length));
    if (length < 0 || ByteBuffer.wrap(all).getInt(length) != crcOf(content)) {
      throw new FileSystemException(file.toString(), null, "it is damaged");
    }
    return content;
  }

  private static int crcOf(byte[] content) {
    CRC32C crc = new CRC32C();
    crc.update(content);
    return (int) crc.getValue();
  }

  /** Each multihash follows a byte with its length. */
  private static byte[] encodeList(Set<Multihash> keys) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Multihash key : keys) {
      byte[] bytes = key.toBytes();
      out.write(bytes.length);
      out.writeBytes(bytes);
    }
    return out.toByteArray();
  }

  private static List<Multihash> decodeList(byte[] content) {
    List<Multihash> keys = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(content); in.hasRemaining(); ) {
      byte[] key = new byte[Byte.toUnsignedInt(in.get())];
      in.get(key);
      keys.add(Multihash.decode(key));
    }
    return keys;
  }
}
