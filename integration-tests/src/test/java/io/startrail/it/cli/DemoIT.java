package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.HashFunction;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Lab;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DemoIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aFileWithRepeatedBlocksOutlivesItsOrigin() throws Exception {
    Cli cli = Cli.copiedTo(lab);
    byte[] file = Arrays.copyOf(Content.random(1, 300_000), 1_500_000);
    Files.write(lab.directory().resolve("my file"), file);

    assertThat(cli.run(0, "demo", "--file", "my file"))
        .contains("1.5 MB in 5 blocks", "The origin stops")
        .contains("The publisher stops", "index.html, photo.jpg, talk.mp4: 2.0 MB, verified")
        .contains(HexFormat.of().formatHex(HashFunction.SHA2_256.hash(file).digest()));
    assertThat(cli.temp()).isEmptyDirectory();
  }

  @Test
  void watchKeepsTheCacheBusyUntilItIsStopped() throws Exception {
    Cli cli = Cli.copiedTo(lab);
    Child demo = cli.start("demo", "--watch");
    Endpoint agent = new Endpoint(URI.create(demo.awaitOutput("Status page: +(\\S+)\\s").group(1)));
    assertThat(agent.get("/").body()).containsIgnoringCase("<html");
    long fetched = agent.metrics().get("startrail_fetches_total", "stored");
    agent.awaitMetric("startrail_fetches_total", "stored", now -> now > fetched);
    agent.assertNoSwallowedErrors();

    cli.assertNothingOutlives(demo, demo.process()::destroy);
    assertThat(demo.stderr()).isEmpty();
  }

  @Test
  void failsWhenItsBystanderDies() throws Exception {
    Child demo = Cli.copiedTo(lab).start("demo");
    await("the bystander").until(() -> demo.process().children().findAny().isPresent());
    demo.awaitOutput("An origin publishes");
    demo.process().children().forEach(ProcessHandle::destroyForcibly);

    assertThat(demo.awaitExit()).isEqualTo(1);
    assertThat(demo.stderr()).contains("startrail: ").doesNotContain("\tat ");
    assertThat(demo.stdout()).doesNotContain("Done");
  }
}
