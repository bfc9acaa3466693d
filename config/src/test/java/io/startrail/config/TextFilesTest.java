package io.startrail.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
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

  private static String decode(byte[] bytes) throws IOException {
    StringWriter text = new StringWriter();
    TextFiles.decode(new ByteArrayInputStream(bytes)).transferTo(text);
    return text.toString();
  }
}
