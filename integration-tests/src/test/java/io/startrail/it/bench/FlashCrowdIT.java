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

/** A small flash crowd through the packaged command. The bounds leave room for a slow machine. */
class FlashCrowdIT {
  private static final int CROWD = 12;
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
      assertThat(arm.get("totalBytes").asLong()).isGreaterThan(CROWD * FILE_BYTES);
    }
    JsonNode plain = arms.get("plain");
    assertThat(plain.get("originBytes").asLong()).isGreaterThan(CROWD * FILE_BYTES);
    assertThat(plain.get("storedBytes").asLong()).isZero();
    JsonNode startrail = arms.get("startrail");
    assertThat(startrail.get("originBytes").asLong())
        .isBetween(FILE_BYTES, (CROWD - 2) * FILE_BYTES);
    assertThat(startrail.get("cachedBytes").asLong()).isGreaterThan(FILE_BYTES);
    assertThat(startrail.get("servedBytes").asLong()).isGreaterThan(2 * FILE_BYTES);
    assertThat(out.resolve("report.html")).content().contains("<svg");
    assertThat(temp).isEmptyDirectory();
  }

  private Child start(Path temp, Path out) throws IOException {
    String arguments =
        "bench flash-crowd --quick --timeout 5m --json --variants light --arms plain,startrail --bystanders 4"
            + " --crowd %d --file-size %d --block-size 64KiB --arrival 15s --origin-uplink 200kB"
            + " --time-scale 4";
    List<String> command = new ArrayList<>();
    command.addAll(List.of(Jdk.current().java(), "-Djava.io.tmpdir=" + temp));
    command.addAll(List.of("-jar", Checkout.cliJar().toString()));
    command.addAll(List.of(arguments.formatted(CROWD, FILE_BYTES).split(" ", -1)));
    command.addAll(List.of("--out", out.toString()));
    return lab.start("bench", new ProcessBuilder(command));
  }
}
