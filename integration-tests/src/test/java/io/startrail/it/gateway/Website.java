package io.startrail.it.gateway;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Lab;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import javax.imageio.ImageIO;

/** A page whose script reports what the browser made of two images and a video. */
final class Website {
  private static final int SECONDS = 60;
  private static final int WIDTH = 320;
  private static final int HEIGHT = 240;

  private Website() {}

  static Path write(Lab lab) throws IOException, InterruptedException {
    Path site = lab.directory().resolve("site");
    Path images = Files.createDirectories(site.resolve("images"));
    try (InputStream page = Website.class.getResourceAsStream("/gateway/index.html")) {
      Files.copy(page, site.resolve("index.html"));
    }
    paint(images.resolve("red.png"), 30, 0xff0000);
    paint(images.resolve("green #1.png"), 40, 0x00ff00);

    Path frames = lab.directory().resolve("frames.y4m");
    draw(frames);
    String encode =
        "vpxenc -q --codec=vp8 --rt --cpu-used=16 --min-q=0 --max-q=0 --kf-max-dist=1 -o";
    ProcessBuilder command = new ProcessBuilder(encode.split(" ", -1));
    command.command().add(site.resolve("film.webm").toString());
    command.command().add(frames.toString());
    Child encoder = lab.start("vpxenc", command);
    assertThat(encoder.awaitExit()).withFailMessage(encoder::output).isZero();
    return site;
  }

  private static void paint(Path file, int side, int colour) throws IOException {
    int[] pixels = new int[side * side];
    Arrays.fill(pixels, colour);
    BufferedImage image = new BufferedImage(side, side, BufferedImage.TYPE_INT_RGB);
    image.setRGB(0, 0, side, side, pixels, 0, side);
    ImageIO.write(image, "png", file.toFile());
  }

  /** A frame a second. Its top is a grey of four times the second; noise below makes it large. */
  private static void draw(Path y4m) throws IOException {
    try (OutputStream out = Files.newOutputStream(y4m)) {
      out.write("YUV4MPEG2 W%d H%d F1:1 C420\n".formatted(WIDTH, HEIGHT).getBytes(US_ASCII));
      for (int second = 0; second < SECONDS; second++) {
        int luma = WIDTH * HEIGHT;
        byte[] frame = Content.random(second, luma * 3 / 2);
        Arrays.fill(frame, 0, WIDTH * 32, (byte) Math.round(16 + 4 * second * 219 / 255.0));
        Arrays.fill(frame, luma, frame.length, (byte) 128);
        out.write("FRAME\n".getBytes(US_ASCII));
        out.write(frame);
      }
    }
  }
}
