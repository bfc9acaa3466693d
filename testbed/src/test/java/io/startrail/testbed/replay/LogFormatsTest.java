package io.startrail.testbed.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.testbed.replay.Trace.Request;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each log holds two reads of one CID, two seconds apart, and one line that is no read. */
class LogFormatsTest {
  private static final String CID = Cid.ofRaw(new byte[1]).toString();

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        10.0.0.1 - - [01/May/2024:12:00:00 +0000] "GET /ipfs/CID HTTP/1.1" 200 70 "-" "a, b; c, d, e"
        10.0.0.9 - - [01/May/2024:12:00:01 +0000] "\\x16\\x03\\x01" 400 157 "-" "-"
        ::1 - bob [01/May/2024:14:00:02 +0200] "GET /ipfs/CID/ HTTP/2.0" 304 0 "-" "-" "-" 0.003
        """,
        """
        10.0.0.1 - - [01/May/2024:12:00:00 +0000] "GET /ipfs/CID?filename=\\"a\\" HTTP/1.0" 200 70
        10.0.0.2 - - [01/May/2024:12:00:01 +0000] "GET /ipfs/CID HTTP/1.0" 301 -
        10.0.0.2 - - [01/May/2024:12:00:02 +0000] "HEAD /ipfs/CID/ HTTP/1.0" 200 -
        """,
        """
        CID.ipfs.example.org:443 10.0.0.1 - - [01/May/2024:12:00:00 +0000] "GET / HTTP/1.1" 200 70
        example.org:443 10.0.0.1 - - [01/May/2024:12:00:00 +0000] "POST /api HTTP/1.1" 200 70
        example.org:443 10.0.0.2 - - [01/May/2024:12:00:02 +0000] "GET /ipfs/CID HTTP/1.1" 200 -
        """,
        """
        {"time": 1714564800000, "peer": "p", "cid": "CID", "size": 70, "status": "miss"}
        {"time": 1714564801000, "peer": "p", "cid": "CID", "status": 404}
        {"@timestamp": "2024-05-01T12:00:02+0000", "peerId": "q", "cid": "CID", "size": null}
        """,
        """
        {"msec":"1714564800.000","remote_addr":"a","request":"GET /ipfs/CID HTTP/1.1","body_bytes_sent":"70"}
        {"msec":"1714564801.000","remote_addr":"a","request":"PUT /ipfs/CID HTTP/1.1"}
        {"time_local":"01/May/2024:12:00:02 +0000","remote_addr":"b","request_uri":"/ipfs/CID"}
        """,
        """
        {"ts":1714564800.25,"request":{"remote_ip":"a","host":"CID.ipfs.test","uri":"/"},"size":70}
        {"ts":1714564801.25,"request":{"remote_ip":"a","method":"OPTIONS","uri":"/"},"size":0}
        {"ts":1714564802.25,"request":{"remote_ip":"b","method":"GET","uri":"/ipfs/CID"},"size":0}
        """
      })
  void readsTheLogsThatPeopleHave(String log) throws Exception {
    Trace trace = read(log.replace("CID", CID).getBytes(UTF_8));
    assertThat(trace.requests())
        .containsExactly(new Request(0, 0, 0, 70), new Request(2_000_000_000, 1, 0, 0));
    assertThat(trace.skipped()).isOne();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /ipfs/CID/a     | /a            | host="CID.ipfs.example.org:8080"                    | 1
          /ipfs/CID/a     | /a            | host="b:80" forwarded_host="CID.ipfs.a.example, b"  | 1
          /ipns/a.example | /?utm=1       | host="A.example.:443"                               | 1
          /ipns/a.example | /             | host="a-example.ipns.localhost"                     | 1
          /ipns/a.example | /             | host="b.example"                                    | 2
          /ipfs/CID       | /ipfs/CID     | host="other.example"                                | 1
          /ipfs/CID       | /routing/v1/x | host="other.example"                                | 1
          """)
  void theGatewaysOwnLogNamesContentByItsHostToo(String path, String other, String host, int keys)
      throws Exception {
    String line = "::1 - - [01/May/2024:12:00:00 +0000] \"GET %s HTTP/1.1\" 200 7 \"-\" \"-\" %s\n";
    String log = line.formatted(path, "host=\"gateway.example\"") + line.formatted(other, host);
    assertThat(read(log.replace("CID", CID).getBytes(UTF_8)).keys()).isEqualTo(keys);
  }

  @Test
  void readsGzipFilesJoinedInAPipeAndRefusesOneCutShort() throws Exception {
    var pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip("a\nb\n")), new ByteArrayInputStream(gzip("c\n")));
    assertThat(TraceReader.read(pipe, false).keys()).isEqualTo(3);
    assertThatThrownBy(() -> read(Arrays.copyOf(gzip("a\nb\nc\nd\n"), 16)))
        .hasMessageContaining("cut short");
  }

  @Test
  void aBadLineIsNamed() {
    assertThatThrownBy(() -> read("{\"time\": 1, \"cid\": \"a\"}".getBytes(UTF_8)))
        .hasMessageStartingWith("line 1: it needs a value in one of the fields [peer,");
    assertThatThrownBy(() -> read("{\"time\": 1, \"ci".getBytes(UTF_8)))
        .hasMessageEndingWith("is not one JSON object");
    String log = "a - - [01/May/2024:12:00:00 +0000] \"GET / HTTP/1.1\" 200 1\na - - [01/M";
    assertThatThrownBy(() -> read(log.getBytes(UTF_8)))
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining("access log");
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static Trace read(byte[] bytes) throws Exception {
    return TraceReader.read(new ByteArrayInputStream(bytes), false);
  }
}
