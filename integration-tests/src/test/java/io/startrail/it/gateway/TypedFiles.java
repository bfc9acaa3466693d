package io.startrail.it.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.it.harness.Checkout;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The gateway's samples of files with no extension, in one directory, and the type of each. */
record TypedFiles(String root, Map<String, String> typesByName) {
  private static final String SAMPLES = "gateway/src/test/resources/content-types.txt";
  private static final Pattern REPEAT = Pattern.compile("«(\\d+)×(.*?)»");

  static TypedFiles addTo(Kubo kubo, Path scratch) throws IOException {
    Path directory = Files.createDirectory(scratch.resolve("typed"));
    Map<String, String> types = new LinkedHashMap<>();
    for (String line : Files.readAllLines(Checkout.root().resolve(SAMPLES))) {
      if (!line.isEmpty() && !line.startsWith("#")) {
        String[] sample = line.split(" \\| ?", 3);
        types.put(sample[0], sample[1]);
        Files.writeString(directory.resolve(sample[0]), decode(sample[2]), ISO_8859_1);
      }
    }
    return new TypedFiles(kubo.cli("add", "-rQ", "--cid-version=1", directory.toString()), types);
  }

  private static String decode(String notation) {
    String escaped =
        REPEAT
            .matcher(notation)
            .replaceAll(repeat -> repeat.group(2).repeat(Integer.parseInt(repeat.group(1))));
    return URLDecoder.decode(escaped.replace("+", "%2B"), ISO_8859_1);
  }
}
