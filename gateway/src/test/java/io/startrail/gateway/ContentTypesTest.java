package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import io.startrail.bitswap.Cid;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ContentTypesTest extends OnAGateway {
  private static final Pattern REPEAT = Pattern.compile("«(\\d+)×(.*?)»");

  @Test
  void aFileWithNoExtensionGetsTheTypeThatKuboGivesIt() throws IOException {
    List<String[]> samples =
        Files.readAllLines(Path.of("src/test/resources/content-types.txt")).stream()
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .map(line -> line.split(" \\| ?", 3))
            .toList();
    assertThat(samples).isNotEmpty();
    assertSoftly(
        all -> {
          for (String[] sample : samples) {
            all.assertThat(typeOf(fileOf(sample[2]))).as(sample[0]).isEqualTo(sample[1]);
          }
        });
  }

  @Test
  void aShortRangeFromTheStartGetsTheWholeFilesType() {
    Cid film = fileOf("%00%00%00%18ftypisom«300000×%00»");
    assertThat(typeOf(film, "Range: bytes=0-1")).isEqualTo("video/mp4");
    assertThat(typeOf(fileOf("[1, 2]"), "Range: bytes=0-1")).isEqualTo("application/json");
  }

  @Test
  void aDeclaredEncodingCannotBreakTheHeader() {
    assertThat(typeOf(fileOf("<?xml version='1.0' encoding='a%0D%0AB: c'?><a/>")))
        .isEqualTo("text/xml; charset=utf-8");
  }

  @Test
  void textThatIsMadeToBeSlowOrDeepIsStillAnswered() {
    for (String part : List.of("[", "{\"a\":", "<!--", "<?a?>", "\",", "\"\"", "%0A", "a,")) {
      assertThat(get("/ipfs/" + fileOf("«9000×" + part + "»")).status()).as(part).isEqualTo(200);
    }
  }

  private Cid fileOf(String notation) {
    String escaped =
        REPEAT
            .matcher(notation)
            .replaceAll(repeat -> repeat.group(2).repeat(Integer.parseInt(repeat.group(1))));
    byte[] bytes = URLDecoder.decode(escaped.replace("+", "%2B"), ISO_8859_1).getBytes(ISO_8859_1);
    return bytes.length == 0 ? dags.raw("") : dags.file(bytes, 256 << 10, 174);
  }

  private String typeOf(Cid file, String... headers) {
    return get("/ipfs/" + file, headers).headers().get("Content-Type");
  }
}
