package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.await;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Runs what the archive's Dockerfile says, on a machine of its own in place of a container. */
class ContainerIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int CURL_CANNOT_CONNECT = 7;

  /** What a user adds, with one slip, and what Kubernetes does. */
  private static final String MORE_VARIABLES =
      "STARTRAIL_STORAGE_MAX=7MB STARTRAIL_ADDRESSES_APPEND_ANNOUNCE=/dns4/cache.test/tcp/4002"
          + " STARTRAIL_LIMITS_MIN_FREE_DISK=0 STARTRAIL_SITE_ONLY=true"
          + " STARTRAIL_PORT=tcp://10.0.0.1:4002 STARTRAIL_SERVICE_HOST=10.0.0.1";

  @RegisterExtension final Lab lab = new Lab();
  @TempDir Path home;
  private List<String> dockerfile = List.of();

  @Test
  void theEntryCommandNeedsOnlyItsEnvironment() throws Exception {
    Installation installed = Installation.unpackIn(home, lab);
    dockerfile = installed.run("cat startrail-*/Dockerfile").replace("\\\n", "").lines().toList();
    String environment =
        "export %s %s; "
            .formatted(
                String.join(" ", argumentsOf("ENV")).replace("=/data", "=$PWD/data"),
                MORE_VARIABLES);
    String healthCheck = environment + argumentsOf("HEALTHCHECK").get(0).split(" CMD ", 2)[1];
    assertThat(installed.start(healthCheck).awaitExit()).isEqualTo(1);

    Child node =
        installed.start(environment + "exec " + wordsOf("ENTRYPOINT") + " " + wordsOf("CMD"));
    node.awaitOutput("startrail: serving ");
    await("health").until(() -> installed.start(healthCheck).awaitExit() == 0);

    Installation outside = installed.on(lab.internet().publicMachine());
    String ask = "curl -fsS http://" + installed.machine().ip();
    outside.run(ask + ":8080/ipfs/bafkqaaa");
    assertThat(outside.start(ask + ":9464/healthz").awaitExit()).isEqualTo(CURL_CANNOT_CONNECT);
    assertThat(installed.run("curl -fsS http://127.0.0.1:9464/metrics"))
        .containsPattern("startrail_storage_max_bytes\\S* 7000000");
    JsonNode running = JSON.readTree(installed.run(environment + "startrail id --json"));
    assertThat(running.path("running").asBoolean()).isTrue();
    assertThat(addressesIn(running))
        .contains("/dns4/cache.test/tcp/4002/p2p/" + running.path("peerId").asText())
        .anyMatch(address -> address.contains(installed.machine().ip() + "/udp/4002/quic-v1/"));

    assertThat(node.terminate()).isEqualTo(143);
    assertThat(home.resolve("data/startrail/api")).doesNotExist();
    assertThat(home.resolve("data/config")).content().doesNotContain("4002", "7MB");
    assertThat(node.stderr()).containsOnlyOnce("is no setting").contains("STARTRAIL_SITES_ONLY?");
    assertThat(node.stderr().lines())
        .allMatch(line -> line.matches("\\d{4}-\\d\\d-\\d\\dT[\\d:.]{12}Z (startrail|node): .*"));
    JsonNode stopped = JSON.readTree(installed.run(environment + "startrail id --json"));
    assertThat(addressesIn(stopped)).containsExactlyInAnyOrderElementsOf(addressesIn(running));
  }

  private List<String> argumentsOf(String instruction) {
    return dockerfile.stream()
        .filter(line -> line.startsWith(instruction + " "))
        .map(line -> line.substring(instruction.length() + 1))
        .toList();
  }

  private String wordsOf(String instruction) throws IOException {
    return JSON.readTree(argumentsOf(instruction).get(0))
        .valueStream()
        .map(JsonNode::asText)
        .collect(joining(" "));
  }

  private static List<String> addressesIn(JsonNode id) {
    return id.path("addresses").valueStream().map(JsonNode::asText).toList();
  }
}
