package io.startrail.cache.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void decodesWithAndWithoutAMark(String charset) throws IOException {
    for (String text : List.of("", "#", "{}", "# São João \uD83C\uDF20\r\n")) {
      assertThat(decode(text.getBytes(charset))).isEqualTo(text);
      assertThat(decode(("\uFEFF" + text).getBytes(charset))).isEqualTo(text);
    }
  }

  @Test
  void namesACompressedFile() {
    assertThatThrownBy(() -> decode(new byte[] {0x1f, (byte) 0x8b, 8, 0, 0}))
        .hasMessageContaining("compressed");
  }

  @Test
  void quotingSpellsOutWhatATerminalWouldObey() {
    assertThat(Messages.quote("a\n\u001b[2J\"\u202eé"))
        .isEqualTo("\"a\\u000a\\u001b[2J\\\"\\u202eé\"");
    assertThat(Messages.quote("x".repeat(500))).isEqualTo('"' + "x".repeat(80) + "\"...");
  }

  @Property(seed = "1", tries = 200)
  void aQuoteIsOneShortLine(@ForAll String text) {
    assertThat(Messages.quote(text))
        .doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]")
        .hasSizeLessThan(500);
  }

  private static String decode(byte[] bytes) throws IOException {
    StringWriter text = new StringWriter();
    TextFiles.decode(new ByteArrayInputStream(bytes)).transferTo(text);
    return text.toString();
  }
}
