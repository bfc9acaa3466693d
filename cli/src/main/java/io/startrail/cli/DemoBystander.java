package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The demo's one node with the agent. All that the demo reports of it comes from its API. */
final class DemoBystander {
  private static final Duration START_TIME = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(40);
  private static final Pattern LISTENING = Pattern.compile("listening (\\S+)\\R");
  private static final int LOG_LINES_SHOWN = 15;

  interface Condition {
    boolean holds() throws IOException;
  }

  final Path repo;
  private final Path log;
  private final Process process;

  private DemoBystander(Path repo, Path log, Process process) {
    this.repo = repo;
    this.log = log;
    this.process = process;
  }

  /** Returns while the JVM is still starting; see {@link #awaitReady}. */
  static DemoBystander launch(String bootstrap) throws IOException {
    Path repo = Files.createDirectory(Workspace.directory().resolve("bystander"));
    ObjectNode config = Json.object();
    config.putArray("Bootstrap").add(bootstrap);
    config.putObject("Addresses").putArray("Swarm").add(DemoSwarm.LOOPBACK);
    // The defaults, but for a free port and limits that let any file in.
    ObjectNode settings = config.putObject("Startrail").put("Listen", "127.0.0.1:0");
    settings.putObject("Prefetch").put("Bytes", "2GB");
    settings.putObject("Limits").put("MinFreeDisk", "10MB").put("FetchesPerPeerPerMinute", 0);
    Json.MAPPER.writeValue(repo.resolve("config").toFile(), config);

    Path log = Workspace.directory().resolve("bystander.log");
    NodeProcess node =
        NodeProcess.start(
            repo,
            List.of("-XX:+UseSerialGC"),
            child ->
                Overrides.removeFrom(child).redirectErrorStream(true).redirectOutput(log.toFile()));
    return new DemoBystander(repo, log, node.process);
  }

  void awaitReady() throws IOException, InterruptedException {
    await(
        "start with the agent attached",
        START_TIME,
        () ->
            LISTENING.matcher(output()).find()
                && Files.exists(CacheDirectory.under(repo).resolve("api"))
                && status().at("/gauges/cache_loaded").asInt() == 1);
  }

  String address() throws IOException {
    Matcher line = LISTENING.matcher(output());
    return line.results().findFirst().orElseThrow().group(1);
  }

  PeerId id() {
    return PeerId.parse(status().path("peerId").asText());
  }

  String pageUrl() {
    return AgentClient.of(repo).url + "/";
  }

  JsonNode status() {
    return AgentClient.of(repo).status();
  }

  /** A counter or gauge, by its JSON pointer in the status. */
  long figure(String pointer) {
    return Json.total(status().requiredAt(pointer));
  }

  void reconfigure(Consumer<ObjectNode> changeSection) throws IOException {
    JsonNode config = Json.MAPPER.readTree(repo.resolve("config").toFile());
    changeSection.accept(config.withObjectProperty("Startrail"));
    Path next = Files.writeString(repo.resolve("config.next"), config.toPrettyString());
    Files.move(next, repo.resolve("config"), ATOMIC_MOVE);
  }

  /**
   * Waits for the condition. On a timeout the error is "the bystander did not" and then the goal.
   */
  void await(String goal, Duration patience, Condition condition)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (process.isAlive() && System.nanoTime() - deadline < 0) {
      if (condition.holds()) {
        return;
      }
      Thread.sleep(POLL.toMillis());
    }
    if (!Workspace.isClosing()) {
      output()
          .lines()
          .limit(LOG_LINES_SHOWN)
          .forEach(line -> System.err.println("bystander: " + line));
    }
    throw new Failure(
        "the bystander did not "
            + goal
            + (process.isAlive() ? " within " + Units.duration(patience) : ": its JVM ended"));
  }

  private String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }
}
