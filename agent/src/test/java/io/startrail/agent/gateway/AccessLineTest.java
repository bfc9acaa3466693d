package io.startrail.agent.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.http.Request;
import io.startrail.http.Served;
import java.net.InetAddress;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AccessLineTest {
  private static final InetAddress CLIENT = IpText.parse("2001:db8::7");
  private static final String START = "2001:db8::7 - - [01/May/2024:12:00:02 +0000] ";

  private static String lineOf(String path, String query, Map<String, String> headers) {
    Request request = new Request("GET", path, query, Map.of(), headers, CLIENT);
    return lineOf(new Served(CLIENT, request, "HTTP/1.1", 206, 70));
  }

  private static String lineOf(Served served) {
    return new String(AccessLine.of(served, Instant.parse("2024-05-01T12:00:02.9Z")), ISO_8859_1);
  }

  @Test
  void isInTheCombinedFormatWithTheHostLast() {
    Map<String, String> headers =
        Map.of("referer", "https://a.example/", "user-agent", "curl/8", "host", "b.example:8080");
    assertThat(lineOf("/a%20b", "format=raw", headers))
        .isEqualTo(
            START
                + "\"GET /a%20b?format=raw HTTP/1.1\" 206 70 \"https://a.example/\" \"curl/8\""
                + " host=\"b.example:8080\"\n");
    assertThat(lineOf("/", "", Map.of("x-forwarded-host", "c.example")))
        .endsWith(" 70 \"-\" \"-\" host=\"-\" forwarded_host=\"c.example\"\n");
    assertThat(lineOf(new Served(CLIENT, null, "", 400, 9)))
        .isEqualTo(START + "\"-\" 400 9 \"-\" \"-\" host=\"-\"\n");
  }

  @Test
  void aClientsTextCannotEndAFieldOrALineOrReachATerminal() {
    assertThat(lineOf("/\" 200 1", "", Map.of("user-agent", "\" host=\"\\\n\033[2J\177é")))
        .contains("\"GET /\\x22 200 1 HTTP/1.1\"")
        .contains("\"\\x22 host=\\x22\\x5C\\x0A\\x1B[2J\\x7F\\xE9\" host=\"-\"");
  }

  @Test
  void theLongestRequestGivesALineThatReplayTakes() {
    String quotes = "\"".repeat(16_000);
    Map<String, String> headers =
        Map.of("referer", quotes, "user-agent", quotes, "host", quotes, "x-forwarded-host", quotes);
    assertThat(lineOf("/" + quotes, quotes, headers)).hasSizeLessThan(16_000).endsWith("\\x22\"\n");
  }
}
