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
          --network huge        | no network 'huge'; choose from small, wide
          --arms overhear-5     | no arm 'overhear-5'
          --tcp-only            | need --network wide
          --dark 10             | need --network wide
          --network wide --arms startrail | choose from plain, mirror, site, site-nabu, overhear-5
          --network wide --content film   | no content 'film'; choose from file, site
          --network wide --servers 5      | has 30 to 2000 servers, not 5
          --network wide --dark 90        | 0 to 50 percent of the servers can be dark, not 90
          --network wide --holder-cpu NaN | --holder-cpu takes 0.05 to
          --network wide --findable 0     | --findable takes 1 to 20000 files, not 0
          --network wide --findable 9 --arms plain        | takes the arms mirror, site and
          --network wide --findable 9 --content file      | --findable has no crowds
          --network wide --servers 900 --arms overhear-10 | more than 40 agents
          """)
  void refusesBadArgumentsBeforeItStartsAnything(String arguments, String message) {
    StringWriter errors = new StringWriter();
    CommandLine command = new CommandLine(new BenchCommand()).setErr(new PrintWriter(errors));
    assertThat(command.execute(("kubo " + arguments).split(" ", -1))).isEqualTo(2);
    assertThat(errors.toString()).contains(message);
  }
}
