package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class StatusCommandTest {
  private final ObjectNode status = JsonNodeFactory.instance.objectNode();

  @Test
  void opensWithTheVerdictIfTheAgentGivesOne() {
    assertThat(printed()).startsWith("State");

    var statements = status.putObject("verdict").put("headline", "No peers").putArray("statements");
    statements.addObject().put("text", "It is alone.\u001b").put("advice", "Name a peer.");
    statements.addObject().put("text", "It served nobody.").putNull("advice");
    assertThat(printed().lines())
        .startsWith(
            "No peers.", "  It is alone.\\u001b", "    Name a peer.", "  It served nobody.", "");
  }

  @Test
  void saysWhomTheGatewayRefusedAndWhy() {
    ObjectNode load = status.put("gateway", "http://127.0.0.1:8080").putObject("gatewayLoad");
    ObjectNode refusals = load.put("connections", 5).put("waiting", 3).putObject("refusals");
    refusals.put("address_limit", 0).put("wait_limit", 0);
    assertThat(printed())
        .containsPattern("Clients +5 connections, 3 waiting")
        .containsPattern("Refused +none\\R");

    refusals.put("address_limit", 9);
    assertThat(printed()).containsPattern("Refused +9 address limit; see the limits");
  }

  @Test
  void leavesOutTheLoadOfAGatewayThatIsOffOrReportsNone() {
    status.put("gateway", "http://127.0.0.1:8080");
    assertThat(printed()).contains("8080").doesNotContain("Clients", "Refused");

    status.putNull("gateway").putObject("gatewayLoad");
    assertThat(printed()).doesNotContain("Clients", "Refused");
  }

  private String printed() {
    StringWriter out = new StringWriter();
    new StatusCommand().print(status, new PrintWriter(out, true));
    return out.toString();
  }
}
