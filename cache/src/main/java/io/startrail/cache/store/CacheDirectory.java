package io.startrail.cache.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.cache.index.Footprint;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileStore;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** {@code <repo>/startrail/}, checked for its format and locked against other users. */
public final class CacheDirectory implements Closeable {
  private static final int FIRST_FORMAT = 1;

  /** Format 1 with uploads, which a release that knows only that format would evict. */
  private static final int FORMAT = 2;

  private static final int USUAL_UNIT = 4096;

  /** Closing any channel to a file drops the whole process's lock, so each is opened only once. */
  private static final Set<Path> HELD_BY_THIS_JVM = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final Path realPath;
  private final FileChannel lock;
  private final Footprint footprint;
  private volatile List<String> problems = List.of();
  private final boolean hadUploads;
  private volatile boolean stampedForUploads;

  private CacheDirectory(Path path, Path realPath, FileChannel lock, Footprint footprint) {
    this.path = path;
    this.realPath = realPath;
    this.lock = lock;
    this.footprint = footprint;
    hadUploads = Files.exists(path.resolve(UploadFiles.FOLDER), LinkOption.NOFOLLOW_LINKS);
  }

  public static Path under(Path repo) {
    return repo.resolve("startrail");
  }

  /** The exception's message is for the operator. A refused directory is left as it was. */
  public static CacheDirectory open(Path repo) throws IOException {
    return open(repo, footprintUnder(under(repo).resolve("blocks")));
  }

  /** As {@link #open(Path)}, with sizes counted the same on every filesystem. */
  public static CacheDirectory open(Path repo, Footprint footprint) throws IOException {
    Path path = under(repo);
    try {
      checkFormat(path);
      Path realPath = Files.createDirectories(path).toRealPath();
      if (!HELD_BY_THIS_JVM.add(realPath)) {
        throw inUse(path);
      }
      try {
        return new CacheDirectory(path, realPath, lockAndStamp(path), footprint);
      } catch (IOException e) {
        HELD_BY_THIS_JVM.remove(realPath);
        throw e;
      }
    } catch (FileSystemException e) {
      throw new IOException(path + " is not writable: " + DiskErrors.describe(e), e);
    }
  }

  public Path path() {
    return path;
  }

  /** What a block takes on the filesystem that holds the blocks. */
  public Footprint footprint() {
    return footprint;
  }

  /** What is wrong with the files of the cache that runs here, for any thread to read. */
  public List<String> problems() {
    return problems;
  }

  /** Known before any file has been read. */
  public boolean mayHoldUploads() {
    return hadUploads || stampedForUploads;
  }

  /** Left until the first upload, so that an older release can open a cache that has had none. */
  void stampForUploads() throws IOException {
    if (!stampedForUploads) {
      stamp(path, FORMAT);
      SyncedFiles.syncDirectory(realPath.resolveSibling("."));
      stampedForUploads = true;
    }
  }

  void report(List<String> current) {
    problems = current;
  }

  @Override
  public synchronized void close() throws IOException {
    if (lock.isOpen()) {
      try {
        lock.close();
      } finally {
        HELD_BY_THIS_JVM.remove(realPath);
      }
    }
  }

  // ZFS and network filesystems report their largest transfer, far more than a small file takes.
  private static Footprint footprintUnder(Path blocks) {
    Path existing = blocks.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    try {
      FileStore filesystem = Files.getFileStore(existing);
      boolean allotsClusters =
          filesystem.type().matches("ext[234]|xfs|btrfs|tmpfs|vfat|exfat|ntfs3?");
      return Footprint.inUnitsOf(
          allotsClusters ? (int) Math.max(USUAL_UNIT, filesystem.getBlockSize()) : USUAL_UNIT);
    } catch (IOException | UnsupportedOperationException e) {
      return Footprint.inUnitsOf(USUAL_UNIT);
    }
  }

  private static void checkFormat(Path path) throws IOException {
    Path stamp = path.resolve("version");
    if (!Files.exists(stamp)) {
      return;
    }
    String text;
    try (InputStream in = Files.newInputStream(stamp)) {
      text = new String(in.readNBytes(16), US_ASCII).strip();
    }
    if (!text.matches("[1-9]\\d{0,8}")) {
      throw new IOException(stamp + " holds no format number, so the cache is left untouched");
    }
    if (Integer.parseInt(text) > FORMAT) {
      throw new IOException(
          "%s has format %s, newer than this agent's %s, so it is left untouched: upgrade the agent"
              .formatted(path, text, FORMAT));
    }
  }

  private static FileChannel lockAndStamp(Path path) throws IOException {
    FileChannel channel =
        FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try {
      if (channel.tryLock() == null) {
        throw inUse(path);
      }
      if (!Files.exists(path.resolve("version"))) {
        stamp(path, FIRST_FORMAT);
      }
      return channel;
    } catch (IOException | OverlappingFileLockException e) {
      channel.close();
      throw e instanceof IOException io ? io : inUse(path);
    }
  }

  private static void stamp(Path path, int format) throws IOException {
    SyncedFiles.replace(path.resolve("version"), (format + "\n").getBytes(US_ASCII));
  }

  private static IOException inUse(Path path) {
    return new IOException(path + " is held by another process or node, so it is left untouched");
  }
}
