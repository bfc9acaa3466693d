package io.startrail.publish.tokens;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

/** An accepted line reads back, and has no limit to sites only if it says so. */
public final class TokenFuzzer {
  private TokenFuzzer() {}

  public static void fuzzerTestOneInput(byte[] line) {
    boolean unused = accepts(line);
  }

  static boolean accepts(byte[] bytes) {
    String line = new String(bytes, ISO_8859_1);
    Token token;
    try {
      token = Token.parse(line);
    } catch (IllegalArgumentException refusal) {
      return false;
    }
    assertThat(Token.parse(token.toLine())).isEqualTo(token);
    assertThat(token.sites().isEmpty()).isEqualTo(line.endsWith(" *"));
    return true;
  }
}
