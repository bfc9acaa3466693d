package io.startrail.cache.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ConfigurationPageTest {
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| `([A-Z][\\w.]+)` \\| (.+?) \\| (.+?) \\| \\S.+ \\|$");
  private static final Pattern EXAMPLE = Pattern.compile("(?s)```json\n(.*?)```");

  @Test
  void listsExactlyTheDeclaredOptionsWithTheirDefaultsAndRanges() throws IOException {
    assertThat(
            ROW.matcher(page())
                .results()
                .map(row -> List.of(row.group(1), row.group(2).replace("`", ""), row.group(3))))
        .containsExactlyInAnyOrderElementsOf(
            Options.all().stream().map(ConfigurationPageTest::row).toList());
  }

  @Test
  void itsExamplesAreGoodConfigs() throws IOException {
    assertThat(
            EXAMPLE
                .matcher(page())
                .results()
                .map(example -> SettingsReader.parse(example.group(1))))
        .isNotEmpty()
        .allSatisfy(result -> assertThat(result.problems()).isEmpty());
  }

  // The page explains sizes and durations once, so their rows end after the range.
  private static List<String> row(Option<?> option) {
    return List.of(
        option.key(),
        option.defaultText().isEmpty() ? "none" : option.defaultText(),
        option.syntax().allowed().replaceFirst(", (in bytes|with units).*", ""));
  }

  private static String page() throws IOException {
    return Files.readString(Path.of(System.getProperty("startrail.root"), "docs/configuration.md"));
  }
}
