package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class SitesShowCommandTest {
  @Test
  void marksEstimatesAndAnExpiredRecordAndSpellsOutAPathsControlCharacters() throws IOException {
    JsonNode report =
        Json.MAPPER.readTree(
            """
            {"name": "/ipns/a.test", "state": "whole", "problems": ["it has expired"],
             "links": {"uri": "ipns://a.test", "gateway": null},
             "records": [{"expires": "2020-01-02T03:04:05Z", "renewedBy": "publisher"}],
             "usage": {"since": "2030-01-01T10:00:00Z",
               "days": [{"start": "2030-01-01T00:00:00Z",
                 "http": {"readers": 1200, "estimated": true, "bytes": 4000},
                 "bitswap": {"readers": 2, "estimated": false, "bytes": 30}}],
               "paths": [{"path": "/a\\u001b[2J", "http": 5, "bitswap": 1, "exact": false}]}}
            """);
    StringWriter out = new StringWriter();
    SitesShowCommand command = new SitesShowCommand();

    command.print(report, new PrintWriter(out, true));

    assertThat(out.toString().replaceAll(" +", " "))
        .contains("EXPIRED 2020-01-02T03:04:05Z; only its publisher can renew it")
        .contains("2030-01-01 about 1,200 4.0 kB 2 30 B", "at least 5 at least 1 /a")
        .contains("Link ipns://a.test")
        .doesNotContain("Gateway", "\u001b");
    assertThat(command.exitCode(report)).isEqualTo(Exit.FAILED);
  }
}
