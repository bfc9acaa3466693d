package io.startrail.testbed;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class KuboBenchCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --crowds 13           | no crowd '13'; choose from 12, 30, 12-serving, 30-serving
          --arms fast           | no arm 'fast'; choose from plain, mirror, startrail, nabu
          --jobs 0              | --jobs takes 1 to 5, not 0
          --kubo /no/such/ipfs  | Kubo was not found
          """)
  void refusesBadArgumentsBeforeItStartsAnything(String arguments, String message) {
    StringWriter errors = new StringWriter();
    CommandLine command = new CommandLine(new BenchCommand()).setErr(new PrintWriter(errors));
    assertThat(command.execute(("kubo " + arguments).split(" ", -1))).isEqualTo(2);
    assertThat(errors.toString()).contains(message);
  }
}
