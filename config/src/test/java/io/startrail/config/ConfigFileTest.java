package io.startrail.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.config.ConfigValue.Member;
import io.startrail.config.InvalidConfigException.Fault;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
  @Test
  void anObjectKeepsEveryKeyWithItsLineAndTheLastMatchCounts() throws InvalidConfigException {
    ConfigValue config = ConfigFile.parse("{\"Key\": 1,\n\n\"key\": \"two\"}");

    assertThat(config.members()).map(Member::line).containsExactly(1, 3);
    assertThat(config.get("KEY").text()).isEqualTo("two");
    assertThat(config.getCaseSensitive("Key").text()).isEqualTo("1");
  }

  @Test
  void aMissingKeyReadsAsNullAtAnyDepth() throws InvalidConfigException {
    ConfigValue config = ConfigFile.parse("{\"A\": null, \"B\": [1]}");

    assertThat(config.get("A").isAbsent()).isTrue();
    assertThat(config.get("B").get("C").get("D").isAbsent()).isTrue();
    assertThat(config.get("B").isAbsent()).isFalse();
  }

  @Test
  void aPartReadsBackFromItsJson() throws InvalidConfigException {
    String json = "[{\"a\\\"\":\"b\\n\",\"c\":[2e9,true,null]},{}]";
    String deep = "[".repeat(999) + "]".repeat(999);

    assertThat(ConfigFile.parsePart(json).toJson()).isEqualTo(json);
    assertThat(ConfigFile.parsePart(json).text()).isEmpty();
    assertThat(ConfigFile.parsePart(deep).toJson()).isEqualTo(deep);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ~                    | EMPTY         | 0 | is empty
          "SECRET": {}         | NOT_AN_OBJECT | 0 | not a JSON object
          {~"Key": SECRET}     | NOT_JSON      | 2 | needs straight double quotes
          {~~}"Key": "SECRET"} | NOT_JSON      | 3 | text follows the brace
          """)
  void aFaultIsPlacedAndNothingIsQuoted(String text, Fault fault, int line, String cause) {
    assertThatThrownBy(() -> ConfigFile.parse(text.replace('~', '\n')))
        .hasMessageContaining(cause)
        .hasMessageNotContaining("SECRET")
        .hasNoCause()
        .isInstanceOfSatisfying(
            InvalidConfigException.class,
            e -> {
              assertThat(e.fault()).isEqualTo(fault);
              assertThat(e.line()).isEqualTo(line);
            });
  }

  @Test
  void aFileOfTinyValuesCannotFillTheHeap() {
    assertThatThrownBy(() -> ConfigFile.parse("{\"A\": [" + "0,".repeat(2_000_000) + "0]}"))
        .hasMessage("config has more than 100000 values");
  }
}
