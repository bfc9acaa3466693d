package io.startrail.publish.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.util.List;

/** A list of CIDs to check is refused with a cause, or reads back. */
public final class CheckFormatFuzzer {
  private CheckFormatFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  /** A question is refused with a cause, or gives CIDs that read back. */
  static boolean accepts(byte[] input) {
    List<Cid> blocks;
    try {
      blocks = CheckFormat.readQuestion(input);
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return false;
    }
    assertThat(CheckFormat.readQuestion(CheckFormat.writeQuestion(blocks))).isEqualTo(blocks);
    return true;
  }
}
