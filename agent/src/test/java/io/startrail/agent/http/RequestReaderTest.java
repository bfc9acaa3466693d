package io.startrail.agent.http;

import static io.startrail.agent.http.RequestReaderFuzzer.outcome;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestReaderTest {
  @Property(seed = "1", tries = 200)
  void readsWhatAClientWrote(
      @ForAll("queries") Map<String, String> query,
      @ForAll("headers") Map<String, String> headers,
      @ForAll @IntRange(min = 1, max = 50) int pieceSize) {
    String text =
        query.entrySet().stream()
                .map(pair -> encode(pair.getKey()) + "=" + encode(pair.getValue()))
                .collect(joining("&", "GET /a/b?", " HTTP/1.1\r\n"))
            + headers.entrySet().stream()
                .map(header -> header.getKey() + ": " + header.getValue() + "\r\n")
                .collect(joining())
            + "\r\nbody";
    assertThat(outcome(text.getBytes(ISO_8859_1), pieceSize))
        .isEqualTo(new Request("GET", "/a/b", query, headers));
  }

  @Property(seed = "2", tries = 500)
  void survivesDamage(@ForAll @Size(max = 4) List<Short> edits) {
    byte[] input = "POST /api/purge?cid=b%41&x HTTP/1.1\r\nHost: a:1\r\n\r\n".getBytes(ISO_8859_1);
    edits.forEach(edit -> input[Math.floorMod(edit * 31, input.length)] = edit.byteValue());
    RequestReaderFuzzer.fuzzerTestOneInput(input);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\r\n",
        "GET /\r\n",
        "GET http://localhost/ HTTP/1.1\r\n",
        "GET / HTTP/2.0\r\n",
        "GET /?a=%zz HTTP/1.1\r\n",
        "GET /?a=1&a=2 HTTP/1.1\r\n",
        "GET / HTTP/1.1\r\nHost : a\r\n",
        "GET / HTTP/1.1\r\nA: b\r\n folded\r\n",
        "GET / HTTP/1.1\r\nA: b\rHost: c\r\n",
        "\026\003\001"
      })
  void refusesAtTheFirstBadLine(String text) {
    assertThat(read(text)).isEqualTo(400);
  }

  @Test
  void joinsRepeatedHeadersOfAnyCase() {
    assertThat(read("GET / HTTP/1.0\nHOST: a\nhost:b \n\n"))
        .isEqualTo(new Request("GET", "/", Map.of(), Map.of("host", "a, b")));
  }

  @Test
  void refusesOneBytePastTheLimit() {
    String frame = "GET / HTTP/1.1\r\nA: %s\r\n\r\n";
    String filling = "x".repeat(RequestReader.MAX_HEAD_BYTES - frame.length() + 2);
    assertThat(read(frame.replace("%s", filling))).isInstanceOf(Request.class);
    assertThat(read(frame.replace("%s", filling + "x"))).isEqualTo(431);
  }

  @Provide
  Arbitrary<Map<String, String>> queries() {
    Arbitrary<String> text = Arbitraries.strings().withCharRange('\0', '\u0500').ofMaxLength(12);
    return Arbitraries.maps(text, text).ofMaxSize(4);
  }

  @Provide
  Arbitrary<Map<String, String>> headers() {
    return Arbitraries.maps(
            Arbitraries.strings().withChars("abcxyz-").ofMinLength(1).ofMaxLength(8),
            Arbitraries.strings().withCharRange(' ', '~').ofMaxLength(30).map(String::strip))
        .ofMaxSize(6);
  }

  private static Object read(String text) {
    return outcome(text.getBytes(ISO_8859_1), 100);
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
