package io.startrail.it.ops;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import java.awt.Color;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;

/** Headless Chromium, which can reach nothing but 127.0.0.1. */
final class Browser {
  enum Theme {
    DARK(0),
    LIGHT(1);

    private final int blinkValue;

    Theme(int blinkValue) {
      this.blinkValue = blinkValue;
    }
  }

  /** The document after its script has run, without that script's source. */
  record Rendering(String html, Color background) {}

  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--no-proxy-server",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
          "--enable-logging=stderr",
          "--virtual-time-budget=1500",
          "--dump-dom");

  private final String program = Tools.onPath("chromium");
  private final Lab lab;

  Browser(Lab lab) {
    this.lab = lab;
  }

  /** Fails on any console message, which is where script errors and policy violations go. */
  Rendering open(URI url, Theme theme) throws Exception {
    Path profile = Files.createTempDirectory(lab.directory(), "chromium");
    Path screenshot = profile.resolve("page.png");
    ProcessBuilder command =
        new ProcessBuilder(
            program,
            "--user-data-dir=" + profile,
            "--screenshot=" + screenshot,
            "--blink-settings=preferredColorScheme=" + theme.blinkValue);
    command.command().addAll(FLAGS);
    if (System.getProperty("user.name").equals("root")) {
      command.command().add("--no-sandbox");
    }
    command.command().add(url.toString());

    Child chromium = lab.start("chromium", command);
    assertThat(chromium.awaitExit()).withFailMessage(chromium::output).isZero();
    // Chromium's own pages log too, as when the machine is busy.
    assertThat(chromium.stderr().lines())
        .noneMatch(line -> line.contains("CONSOLE") && !line.contains("source: chrome://"));
    return new Rendering(
        chromium.stdout().replaceAll("(?s)<script>.*</script>", ""),
        new Color(ImageIO.read(screenshot.toFile()).getRGB(2, 2)));
  }
}
