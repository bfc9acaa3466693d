package io.startrail.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Measures a cache's blocks on disk, as the agent's own figures cannot vouch for its cap. */
public final class DiskWatch {
  private record BlockFile(Path path, FileTime written, long size) {}

  private final Path blocks;
  private final AtomicLong peak = new AtomicLong();
  private final Future<?> sampling;

  public DiskWatch(Lab lab, Repo repo) {
    blocks = repo.cache().resolve("blocks");
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    lab.afterTest(timer::shutdownNow);
    sampling = timer.scheduleWithFixedDelay(this::bytes, 0, 20, TimeUnit.MILLISECONDS);
  }

  /** A walk takes time, so only files seen in two walks running were surely there together. */
  public long bytes() {
    Set<BlockFile> files = list();
    files.retainAll(list());
    long bytes = files.stream().mapToLong(BlockFile::size).sum();
    peak.accumulateAndGet(bytes, Math::max);
    return bytes;
  }

  public long peakBytes() throws Exception {
    if (sampling.isDone()) {
      sampling.get();
    }
    return Math.max(bytes(), peak.get());
  }

  private Set<BlockFile> list() {
    Set<BlockFile> files = new HashSet<>();
    var visitor =
        new SimpleFileVisitor<Path>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            files.add(new BlockFile(file, attributes.lastModifiedTime(), attributes.size()));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            if (e instanceof NoSuchFileException) {
              return FileVisitResult.CONTINUE;
            }
            throw e;
          }
        };
    try {
      Files.walkFileTree(blocks, visitor);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }
}
