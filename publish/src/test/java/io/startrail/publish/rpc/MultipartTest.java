package io.startrail.publish.rpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Mutator;
import java.util.List;
import org.junit.jupiter.api.Test;

class MultipartTest {
  private static final String NEAR_MISSES = "\r\r\n-\r\n--b-\r\n--b\n--b-b--\r";
  private static final String BODY =
      "--b-b\r\nA: b\r\n\r\n" + NEAR_MISSES + "\r\n--b-b \r\n\r\n\r\n--b-b--\r\nafter";

  @Test
  void givesEachPartWithAllThatOnlyLooksLikeADelimiter() {
    assertThat(partsOf(BODY)).containsExactly(NEAR_MISSES, "");
    assertThat(partsOf("before\r\n" + BODY)).containsExactly(NEAR_MISSES, "");
  }

  @Test
  void refusesABodyWithoutItsEndAndEndlessHeaders() {
    assertThat(partsOf("--b-b\r\n\r\nfile\r\n--b-b")).isNull();
    assertThat(partsOf(BODY.replace("A: b", "A: " + "b".repeat(40_000)))).isNull();
  }

  @Test
  void damagedBodiesGiveOnlyWhatLiesBetweenDelimiters() {
    Mutator.ofText(List.of(BODY)).inserting("\r\n", "--", "b-b").run(MultipartFuzzer::accepts);
  }

  private static List<String> partsOf(String body) {
    return MultipartFuzzer.partsOf(body.getBytes(ISO_8859_1), 1);
  }
}
