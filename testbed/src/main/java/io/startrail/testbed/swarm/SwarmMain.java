package io.startrail.testbed.swarm;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.testbed.plan.Trial;
import io.startrail.testbed.report.Outcome;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * The child JVM of {@link SwarmProcess}. It reads a trial from each line of its input and answers
 * in lines of JSON. When its input ends it cleans up and stops, so it cannot outlive a killed
 * parent.
 */
final class SwarmMain {
  /** Sets a reply apart from whatever else the JVM prints. */
  static final String REPLY_PREFIX = "@bench ";

  /** A line of progress, or a trial's last line, which has an outcome or has failed. */
  record Reply(String text, @Nullable Outcome outcome, boolean failed) {}

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path directory;
  private final double timeScale;
  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(
          Runtime.getRuntime().availableProcessors(), NioIoHandler.newFactory());
  private int trials;

  private SwarmMain(Path directory, double timeScale) {
    this.directory = directory;
    this.timeScale = timeScale;
  }

  public static void main(String[] args) throws IOException {
    SwarmMain main = new SwarmMain(Path.of(args[0]), Double.parseDouble(args[1]));
    ExecutorService worker = Executors.newSingleThreadExecutor();
    try (var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        Trial trial = JSON.readValue(line, Trial.class);
        worker.execute(() -> main.run(trial));
      }
    } finally {
      worker.shutdownNow();
      Scratch.delete(main.directory);
      Runtime.getRuntime().halt(0);
    }
  }

  private void run(Trial trial) {
    Path repos = directory.resolve("trial-" + trials++);
    try {
      TrialRunner runner =
          new TrialRunner(trial, timeScale, text -> send(new Reply(text, null, false)));
      Outcome outcome = runner.run(repos, loops);
      Scratch.delete(repos);
      send(new Reply("", outcome, false));
    } catch (IOException e) {
      send(new Reply(String.valueOf(e.getMessage()), null, true));
    } catch (InterruptedException | RuntimeException | Error e) {
      send(new Reply(e + " at " + e.getStackTrace()[0], null, true));
    }
  }

  private static void send(Reply reply) {
    System.out.println(REPLY_PREFIX + JSON.valueToTree(reply));
  }
}
