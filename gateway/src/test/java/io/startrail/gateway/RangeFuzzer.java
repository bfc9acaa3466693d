package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.http.Response;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Any Range header gets the whole file, 416, or exactly the bytes that Content-Range states. For a
 * header with one well-formed span, those are the bytes that it asks for.
 */
public final class RangeFuzzer {
  private static final Pattern ONE_SPAN = Pattern.compile("bytes=(\\d{0,40})-(\\d{0,40})");
  private static final Pattern CONTENT_RANGE = Pattern.compile("bytes (\\d+)-(\\d+)/100");
  private static final byte[] FILE = OnAGateway.noise(100);
  private static final MemorySource SOURCE = new MemorySource();

  /** The file as a tree of three levels, and as one block. */
  private static final Map<Cid, String> FORMATS =
      Map.of(SOURCE.dags.file(FILE, 7, 3), "", SOURCE.dags.put(Cid.RAW, FILE), "raw");

  private RangeFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  static boolean accepts(byte[] input) {
    String header = new String(input, ISO_8859_1);
    List<Integer> statuses = FORMATS.keySet().stream().map(file -> check(file, header)).toList();
    assertThat(statuses).containsOnly(statuses.get(0));
    return statuses.get(0) == 206;
  }

  private static int check(Cid file, String header) {
    DirectClient client = new DirectClient(SOURCE);
    Response response =
        client.get("/ipfs/" + file, Map.of("format", FORMATS.get(file)), Map.of("range", header));
    String stated = response.headers().get("Content-Range");
    int[] sent = {};
    switch (response.status()) {
      case 206 -> {
        Matcher range = CONTENT_RANGE.matcher(stated);
        assertThat(range.matches()).as(stated).isTrue();
        int first = Integer.parseInt(range.group(1));
        int last = Integer.parseInt(range.group(2));
        assertThat(last).isBetween(first, FILE.length - 1);
        assertThat(client.read(response)).isEqualTo(Arrays.copyOfRange(FILE, first, last + 1));
        sent = IntStream.rangeClosed(first, last).toArray();
      }
      case 416 -> assertThat(stated).isEqualTo("bytes */100");
      default -> {
        assertThat(response.status()).isEqualTo(200);
        assertThat(client.read(response)).isEqualTo(FILE);
      }
    }
    Matcher span = ONE_SPAN.matcher(header);
    if (span.matches()) {
      assertThat(sent).isEqualTo(offsetsIn(span.group(1), span.group(2)));
    }
    return response.status();
  }

  /** The reference, which tries every offset. A span with no start counts from the end. */
  private static int[] offsetsIn(String first, String last) {
    return IntStream.range(0, FILE.length)
        .filter(
            at ->
                first.isEmpty()
                    ? !last.isEmpty() && compare(FILE.length - at, last) <= 0
                    : compare(at, first) >= 0 && (last.isEmpty() || compare(at, last) <= 0))
        .toArray();
  }

  private static int compare(int number, String digits) {
    return BigInteger.valueOf(number).compareTo(new BigInteger(digits));
  }
}
