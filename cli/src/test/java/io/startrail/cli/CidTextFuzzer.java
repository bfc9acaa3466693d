package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;

public final class CidTextFuzzer {
  private CidTextFuzzer() {}

  /** Text is refused with a cause, or gives a CID that reads back as itself. */
  public static void fuzzerTestOneInput(byte[] input) {
    Cid cid;
    try {
      cid = CidText.parse(new String(input, UTF_8));
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return;
    }
    assertThat(CidText.parse("ipfs://" + cid)).isEqualTo(cid);
  }
}
