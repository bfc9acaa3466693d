package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A process whose output is kept in files, and which does not outlive the test JVM. */
public final class Child {
  private static final int REPORTED_LINES = 60;

  private final String name;
  private final Path out;
  private final Path err;
  private final Process process;

  private Child(String name, Path out, Path err, Process process) {
    this.name = name;
    this.out = out;
    this.err = err;
    this.process = process;
  }

  static Child start(String name, ProcessBuilder builder, Path logs) throws IOException {
    return start(name, builder, logs, true);
  }

  /** Leaves standard output to the caller. */
  static Child startPiped(String name, ProcessBuilder builder, Path logs) throws IOException {
    return start(name, builder, logs, false);
  }

  private static Child start(String name, ProcessBuilder builder, Path logs, boolean keepOutput)
      throws IOException {
    Path out = Files.createTempFile(logs, name, ".out");
    Path err = Files.createTempFile(logs, name, ".err");
    builder.redirectOutput(keepOutput ? Redirect.to(out.toFile()) : Redirect.PIPE);
    Process process = builder.redirectError(err.toFile()).start();
    killWhenWeDie(process);
    return new Child(name, out, err, process);
  }

  /** A shutdown hook would miss SIGKILL. The end of a pipe from this JVM misses nothing. */
  private static void killWhenWeDie(Process process) throws IOException {
    Process watchdog =
        new ProcessBuilder("sh", "-c", "read -r _; kill -9 " + process.pid()).start();
    var unused = process.onExit().thenRun(() -> watchdog.toHandle().destroyForcibly());
  }

  public Process process() {
    return process;
  }

  public String stdout() {
    return read(out);
  }

  public String stderr() {
    return read(err);
  }

  /** Standard output, then standard error. */
  public String output() {
    return stdout() + stderr();
  }

  /** Waits for a match on either stream, and fails at once if the process ends without one. */
  public MatchResult awaitOutput(String regex) {
    Pattern pattern = Pattern.compile(regex);
    await(name + " prints " + regex)
        .until(() -> !process.isAlive() || pattern.matcher(output()).find());
    return pattern
        .matcher(output())
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " ended without printing " + regex));
  }

  public int awaitExit() throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as("%s has ended", name)
        .isTrue();
    return process.exitValue();
  }

  /** Sends SIGTERM and returns the exit status. */
  public int terminate() throws InterruptedException {
    process.destroy();
    return awaitExit();
  }

  /** Sends SIGKILL, also to what the process has started. */
  public void kill() throws InterruptedException {
    if (process.isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
      awaitExit();
    }
  }

  String report() {
    List<String> lines = output().lines().toList();
    List<String> last = lines.subList(Math.max(0, lines.size() - REPORTED_LINES), lines.size());
    String state = process.isAlive() ? "running" : "exit status " + process.exitValue();
    return "---- %s (%s)%n%s".formatted(name, state, String.join("\n", last));
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
