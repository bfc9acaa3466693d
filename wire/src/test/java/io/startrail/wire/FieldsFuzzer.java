package io.startrail.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;

/** Any bytes are refused as malformed, or give fields that a copy keeps. */
public final class FieldsFuzzer {
  private FieldsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    Fields fields;
    try {
      fields = Fields.parse(input);
    } catch (MalformedException refused) {
      return;
    }
    for (int number = 1; number < 4; number++) {
      assertThat(fields.bytes(number).length).isLessThanOrEqualTo(input.length);
    }
    Fields copy = Fields.parse(fields.copyWithout(1).toBytes());
    assertThat(copy.has(1)).isFalse();
    assertThat(copy.repeated(2)).containsExactlyElementsOf(fields.repeated(2));
  }
}
