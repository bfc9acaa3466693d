package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.addresses.Multiaddr;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.config.Overrides;
import io.startrail.node.RepoIdentity;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(
    name = "id",
    description = {
      "Print the node's peer ID, and then the addresses to give to others, one a line.",
      "It asks a node that runs, and otherwise reads the repo."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:printed", "1:the repo has no identity, or cannot be read", "2:bad usage"})
final class IdCommand extends ReportCommand {
  /** The agent looks at the node's addresses once a second, the first time before any is bound. */
  private static final int MORE_TRIES = 20;

  private static final Duration BETWEEN_TRIES = Duration.ofMillis(250);

  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) throws IOException {
    JsonNode status = statusOf(repo);
    if (status != null && !status.path("peerId").asText().isEmpty()) {
      List<String> announced = texts(status.at("/network/announced"));
      List<String> addresses =
          announced.isEmpty() ? texts(status.at("/network/listening")) : announced;
      return report(repo, status.path("peerId").asText(), addresses, true);
    }
    RepoIdentity saved = RepoIdentity.of(repo, Overrides.ofThisProcess());
    if (saved == null) {
      throw new Failure(repo + " has no identity yet; `startrail init` or a first start makes one");
    }
    List<String> addresses = saved.addresses().stream().map(Multiaddr::toString).toList();
    return report(repo, saved.id().toString(), addresses, status != null);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(text(report.path("peerId")));
    List<String> addresses = texts(report.path("addresses"));
    report.path("addresses").forEach(address -> out.println(text(address)));
    out.flush();
    if (!report.path("running").asBoolean()) {
      progress(
          addresses.isEmpty()
              ? "No agent answers, and the config gives no address with a fixed port."
              : "No agent answers, so these addresses are the config's.");
    } else if (addresses.isEmpty()) {
      progress("The node has no address yet; `startrail status` says why.");
    }
    if (!addresses.isEmpty() && addresses.stream().allMatch(IdCommand::isLoopback)) {
      progress(
          "Only this machine can dial it. Addresses.Swarm in the config says where it listens.");
    }
  }

  private static @Nullable JsonNode statusOf(Path repo) {
    try {
      AgentClient agent = AgentClient.of(repo);
      JsonNode status = agent.status();
      for (int i = 0; i < MORE_TRIES && status.at("/network/listening").isEmpty(); i++) {
        LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
        status = agent.status();
      }
      return status;
    } catch (Failure notRunning) {
      return null;
    }
  }

  /** Loopback is of no use to others, and is given only where there is nothing else. */
  private static JsonNode report(Path repo, String id, List<String> addresses, boolean isRunning) {
    boolean hasOthers = !addresses.stream().allMatch(IdCommand::isLoopback);
    ObjectNode report = Json.object().put("peerId", id);
    addresses.stream()
        .filter(address -> !hasOthers || !isLoopback(address))
        .map(address -> address + "/p2p/" + id)
        .forEach(report.putArray("addresses")::add);
    return report.put("running", isRunning).put("repo", repo.toString());
  }

  private static boolean isLoopback(String address) {
    return address.startsWith("/ip4/127.") || address.startsWith("/ip6/::1/");
  }

  private static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }
}
