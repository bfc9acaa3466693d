package io.startrail.cache.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.config.Overrides;
import java.util.Map;

/** Any text in a variable is taken, or refused on one line that names the variable. */
public final class VariablesFuzzer {
  private VariablesFuzzer() {}

  /** Any text is taken by an option, or refused on one line that names the variable. */
  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    for (Option<?> option : Options.all()) {
      String variable = Overrides.variableOf(option.key());
      assertThat(SettingsReader.read(Overrides.of(Map.of(variable, text))).problems())
          .allSatisfy(line -> assertThat(line).startsWith(variable + " is ").hasLineCount(1));
    }
    assertThat(Variables.notesOn(Overrides.of(Map.of(Overrides.PREFIX + text, "x"))))
        .allSatisfy(line -> assertThat(line).hasLineCount(1));
  }
}
