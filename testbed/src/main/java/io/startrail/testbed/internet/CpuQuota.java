package io.startrail.testbed.internet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Holds a process to a share of a core, through the cpu controller of cgroup v1. */
public final class CpuQuota implements AutoCloseable {
  private static final Path CONTROLLER = Path.of("/sys/fs/cgroup/cpu");

  /** The kernel's default, and so what a container gets. */
  private static final long PERIOD_MICROS = 100_000;

  private final Path group;

  public CpuQuota(Process process, double cores) throws IOException {
    group = Files.createDirectory(CONTROLLER.resolve(Isolation.PREFIX + "-" + process.pid()));
    try {
      Files.writeString(group.resolve("cpu.cfs_period_us"), Long.toString(PERIOD_MICROS));
      Files.writeString(
          group.resolve("cpu.cfs_quota_us"), Long.toString(Math.round(cores * PERIOD_MICROS)));
      Files.writeString(group.resolve("cgroup.procs"), Long.toString(process.pid()));
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Why there can be no quota here, if there cannot. */
  public static Optional<String> obstacle() {
    return Files.isWritable(CONTROLLER.resolve("cpu.cfs_quota_us"))
        ? Optional.empty()
        : Optional.of("a CPU quota needs root, and cgroup v1 at " + CONTROLLER);
  }

  /** The process must have ended. */
  @Override
  public void close() throws IOException {
    Files.delete(group);
  }
}
