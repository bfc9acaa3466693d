package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Kills that are cheap enough to make by the thousand: -Dit.kills=1000. */
class StoreKillIT {
  private static final int KILLS = Integer.getInteger("it.kills", 10);
  private static final int SIGKILLED = 137;

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void noKillLeavesAWrongByteOrExceedsTheCap() throws Exception {
    Repo repo = new Repo(lab.directory());
    BlockFolder folder = BlockFolder.of(repo);
    SplittableRandom random = new SplittableRandom(Long.getLong("it.seed", 1));
    String classPath = Checkout.cliJar() + ":" + jarOfStoreProcess();
    Path classes = lab.directory().resolve("classes.jsa");
    Process filling =
        start("-XX:ArchiveClassesAtExit=" + classes, classPath, random.nextLong(), 100);
    assertThat(filling.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    assertThat(filling.exitValue()).isZero();

    long peak = 0;
    int inMidWrite = 0;
    int survivors = folder.wholeBlocks().size();
    for (int kill = 1; kill <= KILLS; kill++) {
      Process store = start("-XX:SharedArchiveFile=" + classes, classPath, random.nextLong(), -1);
      try (BufferedReader output = store.inputReader()) {
        assertThat(output.readLine())
            .as("blocks found after kill %d", kill - 1)
            .isEqualTo(Integer.toString(survivors));
        assertThat(output.readLine()).isEqualTo(StoreProcess.LOADED);
        // Not a wait: it moves the kill off the moment of a write's end.
        LockSupport.parkNanos(random.nextLong(30_000_000));
        assertThat(store.destroyForcibly().waitFor()).isEqualTo(SIGKILLED);
      }
      survivors = folder.wholeBlocks().size();
      inMidWrite += folder.drafts().size();
      peak = Math.max(peak, folder.diskBytes());
      assertThat(peak).as("disk after kill %d", kill).isLessThanOrEqualTo(StoreProcess.CAP);
      if (kill % 100 == 0 || kill == KILLS) {
        System.out.printf(
            "%d kills, %d in mid-write; at most %d bytes of disk under a cap of %d%n",
            kill, inMidWrite, peak, StoreProcess.CAP);
      }
    }
    assertThat(peak).isGreaterThan(StoreProcess.CAP / 2);
  }

  private Process start(String archiveFlag, String classPath, long seed, int blocks)
      throws IOException {
    Process process =
        new ProcessBuilder(
                Jdk.current().java(),
                archiveFlag,
                "-Xlog:disable",
                "-Xmx64m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-cp",
                classPath,
                StoreProcess.class.getName(),
                lab.directory().toString(),
                Long.toString(seed),
                Integer.toString(blocks))
            .redirectErrorStream(true)
            .start();
    // A store that hangs would otherwise leave the test waiting for its output.
    var unused =
        process
            .onExit()
            .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
            .whenComplete((ended, late) -> process.toHandle().destroyForcibly());
    return process;
  }

  // A class archive, which halves the start, takes no directory on the class path.
  private Path jarOfStoreProcess() {
    Path jar = lab.directory().resolve("store.jar");
    String file = StoreProcess.class.getName().replace('.', '/') + ".class";
    assertThat(
            ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    "cf",
                    jar.toString(),
                    "-C",
                    Checkout.testClasses().toString(),
                    file))
        .isZero();
    return jar;
  }
}
