package io.startrail.testbed.crowd;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.config.Overrides;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Identity;
import io.startrail.testbed.kubo.Transport;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** An embedded node or a Nabu on a machine of its own, with or without the agent. */
record Bystander(Machine machine, String id, boolean hasAgent, Path repo, Process process)
    implements Holder {
  private static final int STATUS_PORT = 9464;
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  /** The site is the root to follow, if any. Returns at once. */
  static Bystander start(
      TrialInputs inputs,
      Machine machine,
      Identity identity,
      Path repo,
      List<Transport> transports,
      List<String> bootstrap,
      boolean withAgent,
      @Nullable String site)
      throws IOException {
    Programs programs = inputs.programs();
    CrowdArm arm = inputs.arm();
    // The embedded node reads the same config, and ignores what is Nabu's.
    ObjectNode config = NabuConfig.create(new AtomicInteger(5001)::getAndIncrement, identity);
    bootstrap.forEach(config.putArray("Bootstrap")::add);
    ArrayNode listening = config.withObject("/Addresses").putArray("Swarm");
    transports.forEach(transport -> listening.add(transport.at(machine.ip())));
    programs
        .settings()
        .forEach(
            (key, value) -> {
              String pointer = "/Startrail/" + key.replace('.', '/');
              int last = pointer.lastIndexOf('/');
              config.withObject(pointer.substring(0, last)).put(pointer.substring(last + 1), value);
            });
    if (site != null) {
      config.withObject("/Startrail").putArray("Sites").add(site);
    }
    Files.writeString(Files.createDirectories(repo).resolve("config"), config.toPrettyString());

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    if (arm.overhears()) {
      // A dozen JVMs that each optimised the same code would take the processors from the crowd.
      command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    } else if (!arm.isOnNabu()) {
      command.addAll(NodeFlags.COMPILER);
      command.addAll(NodeFlags.MEMORY);
    }
    command.addAll(NodeFlags.OF_MANIFEST);
    if (withAgent) {
      command.add("-javaagent:" + programs.agentJar());
    }
    command.addAll(
        withAgent && arm.isOnNabu()
            ? List.of("-cp", String.valueOf(programs.nabuJar()), "org.peergos.Nabu")
            : List.of(
                "-cp",
                System.getProperty("java.class.path"),
                "io.startrail.node.Main",
                "--repo",
                repo.toString()));
    ProcessBuilder process = Overrides.removeFrom(new ProcessBuilder(machine.command(command)));
    process.environment().put("IPFS_PATH", repo.toString());
    process.redirectErrorStream(true).redirectOutput(repo.resolve("output.log").toFile());
    return new Bystander(machine, identity.peerId(), withAgent, repo, process.start());
  }

  /** The sums of the agents' counters. */
  static Map<String, Long> counters(List<Bystander> bystanders) throws InterruptedException {
    Map<String, Long> counters = new TreeMap<>();
    for (Bystander bystander : bystanders) {
      bystander.metrics().forEach((name, value) -> counters.merge(name, value, Long::sum));
    }
    counters.keySet().removeIf(name -> !name.contains("_total"));
    return counters;
  }

  /** Adds sites to the config, which the agent watches. The origin is a multiaddr. */
  void follow(List<String> roots, String origin) throws IOException {
    Path file = repo.resolve("config");
    ObjectNode config = new ObjectMapper().readValue(file.toFile(), ObjectNode.class);
    ArrayNode sites = config.withObject("/Startrail").putArray("Sites");
    roots.forEach(root -> sites.addObject().put("Root", root).putArray("Origins").add(origin));
    Path draft = Files.writeString(repo.resolve("config.new"), config.toPrettyString());
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  long wholeSites() throws InterruptedException {
    return metrics().keySet().stream()
        .filter(name -> name.startsWith("startrail_site_info") && name.contains("\"whole\""))
        .count();
  }

  /** The agent's series that are not zero, by name and labels. Empty until it serves them. */
  Map<String, Long> metrics() throws InterruptedException {
    URI url = URI.create("http://" + machine.controlIp() + ":" + STATUS_PORT + "/metrics");
    Map<String, Long> metrics = new TreeMap<>();
    try {
      HttpRequest request = HttpRequest.newBuilder(url).timeout(Crowd.TIMEOUT).build();
      for (String line : HTTP.send(request, BodyHandlers.ofString()).body().lines().toList()) {
        int space = line.lastIndexOf(' ');
        if (line.startsWith("startrail_") && !line.contains("_bucket{")) {
          metrics.put(
              line.substring(0, space), (long) Double.parseDouble(line.substring(space + 1)));
        }
      }
    } catch (IOException notYetServing) {
      return Map.of();
    }
    metrics.values().removeIf(value -> value == 0);
    return metrics;
  }
}
