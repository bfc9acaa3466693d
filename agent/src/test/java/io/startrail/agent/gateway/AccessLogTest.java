package io.startrail.agent.gateway;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.http.Served;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.RandomAccessFile;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Each line is numbered by its body's bytes. */
class AccessLogTest {
  private static final long MAX_BYTES = 100_000;

  @TempDir Path directory;
  private final AtomicLong dropped = new AtomicLong();
  private AccessLog log;

  @AfterEach
  void stop() {
    log.close();
  }

  private Path start(String name) {
    log = AccessLog.start(directory.resolve(name), MAX_BYTES, dropped::addAndGet);
    return log.path();
  }

  private void add(long number) {
    log.add(new Served(InetAddress.getLoopbackAddress(), null, "", 400, number));
  }

  private static List<Long> numbersIn(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .map(line -> Long.valueOf(line.split(" ", -1)[7]))
        .toList();
  }

  private static void awaitNumbers(Path file, Long... numbers) {
    await().ignoreExceptions().until(() -> numbersIn(file).equals(List.of(numbers)));
  }

  @Test
  void twoFilesKeepTheNewestLinesWithinTheLimit() throws IOException {
    Path file = start("access.log");
    LongStream.range(0, 5000).forEach(this::add);
    await().ignoreExceptions().until(() -> numbersIn(file).contains(4999L));

    Path older = directory.resolve("access.log.1");
    assertThat(Files.size(older)).isBetween(MAX_BYTES / 2 - 100, MAX_BYTES / 2);
    assertThat(Files.size(file)).isLessThanOrEqualTo(MAX_BYTES / 2);
    List<Long> kept = Stream.concat(numbersIn(older).stream(), numbersIn(file).stream()).toList();
    assertThat(kept).isEqualTo(LongStream.range(kept.get(0), 5000).boxed().toList());
    assertThat(dropped).hasValue(0);
  }

  @Test
  void goesOnWhenAnotherProgramRenamesOrEmptiesTheFile() throws IOException {
    Path file = start("access.log");
    add(1);
    awaitNumbers(file, 1L);
    Path renamed = Files.move(file, directory.resolve("old"));
    add(2);
    awaitNumbers(file, 2L);
    Files.write(file, new byte[0]);
    add(3);
    awaitNumbers(file, 3L);
    assertThat(numbersIn(renamed)).containsExactly(1L);
  }

  @Test
  void aMissingDirectoryIsAProblemUntilItIsMade() throws IOException {
    Path file = start("logs/access.log");
    await().until(() -> log.problem() != null);
    assertThat(log.problem()).contains(file.toString(), "Gateway.AccessLog");
    add(1);
    await().until(() -> dropped.get() == 1);

    Files.createDirectory(file.getParent());
    await().until(() -> log.problem() == null);
    add(2);
    awaitNumbers(file, 2L);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskCostsLinesAndALinkIsNeverRenamed() throws IOException {
    Path link = Files.createSymbolicLink(directory.resolve("access.log"), Path.of("/dev/full"));
    start("access.log");
    LongStream.range(0, 2000).forEach(this::add);
    await().until(() -> dropped.get() == 2000);
    assertThat(log.problem()).startsWith("the access log cannot be written: " + link);
    assertThat(link).isSymbolicLink();

    Files.delete(link);
    add(1);
    await().until(() -> log.problem() == null);
    assertThat(numbersIn(link)).containsExactly(1L);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFileThatHangsHoldsUpNoCaller() throws Exception {
    Path pipe = directory.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    start("pipe");
    int lines = 50_000;
    LongStream.range(0, lines).forEach(this::add);
    assertThat(dropped.get()).isPositive();
    assertThat(log.problem()).contains("losing lines");

    // Opened for writing too, a pipe does not end between two batches.
    try (RandomAccessFile held = new RandomAccessFile(pipe.toFile(), "rw");
        BufferedReader reader =
            new BufferedReader(
                new InputStreamReader(new FileInputStream(held.getFD()), US_ASCII))) {
      for (long kept = 0; kept < lines - dropped.get(); kept++) {
        assertThat(reader.readLine()).contains(" 400 " + kept + " ");
      }
    }
  }
}
