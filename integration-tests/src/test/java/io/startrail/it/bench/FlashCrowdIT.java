package io.startrail.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A small flash crowd through the packaged command. On average its readers arrive much further
 * apart than a read from the origin takes, so caches should serve all but the first few.
 */
class FlashCrowdIT {
  private static final int CROWD = 12;
  private static final int CACHES = 4;
  private static final long FILE_BYTES = 300_000;

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void cachesTakeTheCrowdOffTheOrigin() throws Exception {
    Path temp = Files.createDirectory(lab.directory().resolve("temp"));
    Path out = lab.directory().resolve("out");
    Child bench = start(temp, out);

    assertThat(bench.awaitExit()).as(bench.stderr()).isZero();
    JsonNode arms = new ObjectMapper().readTree(bench.stdout()).get("arms");
    assertThat(arms).hasSize(2);
    for (JsonNode arm : arms) {
      assertThat(arm.get("requests").asInt()).isEqualTo(CROWD);
      assertThat(arm.get("failures").asInt()).isZero();
    }
    JsonNode plain = arms.get("plain");
    assertThat(copies(plain, "originBytes"))
        .as("sent by the origin alone")
        .isBetween(1.0 * CROWD, 1.1 * CROWD);
    assertThat(copies(plain, "storedBytes")).isZero();

    JsonNode cached = arms.get("startrail");
    assertThat(copies(cached, "originBytes")).as("sent by the origin").isBetween(1.0, CROWD / 2.0);
    assertThat(copies(cached, "servedBytes")).as("served by caches").isGreaterThan(CROWD / 2.0);
    assertThat(copies(cached, "cachedBytes")).as("held by caches").isBetween(1.0, 1.01 * CACHES);
    assertThat(copies(cached, "totalBytes"))
        .as("all traffic: a copy for each cache, and fewer than two for each reader")
        .isBetween(1.0 * CROWD, 2.0 * CROWD + CACHES);
    assertThat(out.resolve("report.html")).content().contains("<svg");
    assertThat(temp).isEmptyDirectory();
  }

  /** A measure in bytes, as a multiple of the file's size. */
  private static double copies(JsonNode arm, String measure) {
    return arm.required(measure).asDouble() / FILE_BYTES;
  }

  private Child start(Path temp, Path out) throws IOException {
    String arguments =
        "bench flash-crowd --quick --timeout 5m --json --variants light --arms plain,startrail --bystanders %d"
            + " --crowd %d --file-size %d --block-size 64KiB --arrival 60s --origin-uplink 200kB"
            + " --time-scale 4";
    List<String> command = new ArrayList<>();
    command.addAll(List.of(Jdk.current().java(), "-Djava.io.tmpdir=" + temp));
    command.addAll(List.of("-jar", Checkout.cliJar().toString()));
    command.addAll(List.of(arguments.formatted(CACHES, CROWD, FILE_BYTES).split(" ", -1)));
    command.addAll(List.of("--out", out.toString()));
    return lab.start("bench", new ProcessBuilder(command));
  }
}
