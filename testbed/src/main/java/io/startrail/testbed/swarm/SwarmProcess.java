package io.startrail.testbed.swarm;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.config.Overrides;
import io.startrail.testbed.plan.Trial;
import io.startrail.testbed.report.Outcome;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A JVM with the agent attached, which runs trials in turn, each on a new swarm. */
public final class SwarmProcess implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int KEPT_LINES = 5;

  private final Path directory;
  private final Process process;
  private final Writer trials;
  private final BufferedReader output;
  private final Queue<String> lastLines = new ArrayDeque<>();
  private final Thread onExit = new Thread(this::stop);
  private volatile boolean stopped;

  public SwarmProcess(Path agentJar, double timeScale) throws IOException {
    directory = Files.createTempDirectory("startrail-bench-");
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-javaagent:" + agentJar,
            "-Dstartrail.timeScale=" + timeScale,
            "-Dio.netty.leakDetection.level=disabled",
            "-Dfile.encoding=UTF-8",
            "-XX:+UseParallelGC",
            "-XX:InitialRAMPercentage=10",
            "-XX:MaxRAMPercentage=50",
            "-XX:+ExitOnOutOfMemoryError",
            "-cp",
            System.getProperty("java.class.path"),
            SwarmMain.class.getName(),
            directory.toString(),
            Double.toString(timeScale));
    try {
      process = Overrides.removeFrom(new ProcessBuilder(command)).redirectErrorStream(true).start();
    } catch (IOException e) {
      Scratch.delete(directory);
      throw e;
    }
    trials = process.outputWriter(StandardCharsets.UTF_8);
    output = process.inputReader(StandardCharsets.UTF_8);
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** Lines that the JVM prints meanwhile, such as the agents' own, go to {@code log}. */
  public Outcome run(Trial trial, Consumer<String> progress, Consumer<String> log)
      throws IOException {
    trials.write(JSON.writeValueAsString(trial) + "\n");
    trials.flush();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (!line.startsWith(SwarmMain.REPLY_PREFIX)) {
        remember(line);
        log.accept(line);
        continue;
      }
      SwarmMain.Reply reply =
          JSON.readValue(line.substring(SwarmMain.REPLY_PREFIX.length()), SwarmMain.Reply.class);
      if (reply.failed()) {
        throw failure(reply.text());
      } else if (reply.outcome() != null) {
        return reply.outcome();
      }
      progress.accept(reply.text());
    }
    throw failure("the swarm's JVM ended early");
  }

  @Override
  public void close() {
    stop();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException alreadyExiting) {
      // The hook has run, or is running.
    }
  }

  private void remember(String line) {
    if (lastLines.size() == KEPT_LINES) {
      lastLines.remove();
    }
    lastLines.add(line);
  }

  private IOException failure(String reason) {
    if (stopped) {
      return new IOException("interrupted");
    }
    String printed = "; it last printed: " + String.join(" | ", lastLines);
    return new IOException(reason + (lastLines.isEmpty() ? "" : printed));
  }

  /** On Ctrl-C the hook and the interrupted run both get here. */
  private synchronized void stop() {
    stopped = true;
    try {
      process.destroyForcibly().waitFor(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Scratch.delete(directory);
  }
}
