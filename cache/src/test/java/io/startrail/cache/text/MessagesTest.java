package io.startrail.cache.text;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MessagesTest {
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
}
