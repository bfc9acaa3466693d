package io.startrail.testbed.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.testbed.replay.Trace.Request;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceReaderTest {
  private static final String CSV = "time,peer,cid,size\n10,p,a,100\n11.5,q,b,200\n";
  private static final List<Request> CSV_REQUESTS =
      List.of(new Request(0, 0, 0, 100), new Request(1_500_000_000, 1, 1, 200));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a\nb\na\n",
        "a\r\nb\r\na",
        "a\rb\ra\r",
        "# note\n\n a \nb\n\uFEFFa\t\n",
        "CID\na\nb\na"
      })
  void keysComeTenASecondFromNewPeers(String text) throws Exception {
    assertThat(read(text).requests())
        .containsExactly(
            new Request(0, 0, 0, 1),
            new Request(100_000_000, 1, 1, 1),
            new Request(200_000_000, 2, 0, 1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CSV,
        "sep=,\n#made by a script\n1.0E+01,p,a,1.00E+02\n# later\n1.15e1,q,b,200",
        "10,p,a,100\n11.5,q,b,200",
        "10;p;a;100;;\n;;;\n11.5;q;b;200.0;;",
        "10\tp\ta\t100\n11.5\tq\tb\t200",
        "10, \"p,1\", a , 100\n\"11.5\",\"p;;;2\",\"b\",\"200\"",
        "Size,CID,Status,Peer ID,Timestamp\n100,a,,p,10\n200,b,ok,q,11.5",
        "2024-05-01T12:00:00Z,p,a,100\n2024-05-01T14:00:01.5+02:00,q,b,200",
        "2024-05-01 12:00:00,p,a,100\n1714564801.5,q,b,200",
        "1714564800000,p,a,100\n1714564801500000000,q,b,200",
        "2024-05-01T12:00:00+0000,p,a,100\n2024-05-01 07:00:01.5 -0500,q,b,200",
        "01/May/2024:14:00:00 +0200,p,a,100\n2024-05-01 12:00:01.5 +0000 UTC,q,b,200"
      })
  void readsCsvAsPeopleSaveIt(String text) throws Exception {
    assertThat(read(text).requests()).isEqualTo(CSV_REQUESTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void followsAByteOrderMark(String charset) throws Exception {
    byte[] bytes = ("\uFEFF" + CSV).getBytes(Charset.forName(charset));
    assertThat(TraceReader.read(new ByteArrayInputStream(bytes), false).requests())
        .isEqualTo(CSV_REQUESTS);
  }

  @Test
  void sortsByTime() throws Exception {
    assertThat(read("5,p,a,1\n3,p,a,2\n3,p,a,3").requests())
        .map(Request::size)
        .containsExactly(2, 3, 1);
  }

  @Test
  void sortingIsStableAtEveryLength() throws Exception {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder();
    for (int rows = 1; rows < 70; rows++) {
      text.append(random.nextInt(9)).append(",p,a,").append(rows).append('\n');
      assertThat(read(text.toString()).requests())
          .hasSize(rows)
          .doesNotHaveDuplicates()
          .isSortedAccordingTo(Comparator.comparing(Request::nanos).thenComparing(Request::size));
    }
  }

  @Test
  void aKeyIsAsLargeAsItsLargestAnswerOrElseAverage() throws Exception {
    Trace trace = read("1,p,a,-\n2,p,a,30\n3,p,a,5\n4,p,b,10\n5,p,c,-");
    assertThat(List.of(0, 1, 2)).map(trace::sizeOf).containsExactly(30, 10, 20);
    assertThat(read("1,p,a,-").hasSizes()).isFalse();
  }

  @Test
  void wholeLinesMayHoldSeparators() throws Exception {
    byte[] urls = "GET /a,b,c,d\nGET /e\nGET /e".getBytes(UTF_8);
    assertThat(TraceReader.read(new ByteArrayInputStream(urls), true).keys()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      textBlock =
          """
          time,peer,cid,size -> it holds no requests
          Title/1,p,a,5 -> line 2: "1,p,a,5" is not a single key
          1,p,a -> line 1: "1,p,a" is not a single key
          time,who,cid,size -> line 1: the header needs one column named peer or peerid, and has 0
          1,p,a,5//2,p,a -> line 3: the size is missing
          1,p,a,5/2,,a,5 -> line 2: the peer is missing
          1,p,a,5/2,p,a,1,000 -> line 2: it has 5 fields, not 4
          1,p,a,5/#VALUE!,p,a,5 -> line 2: the time "#VALUE!" is neither
          1,p,a,-5 -> line 1: the size "-5" is not
          1;p;a;1.000 -> line 1: the size "1.000" is not
          1;p;a;5/1,5;p;a;5 -> line 2: the time "1,5" is neither
          17145648015,p,a,5 -> line 1: the time "17145648015" is out of range
          1,"p,a,5 -> line 1: its quotes do not enclose
          a/b\u001b[2J -> line 2: it is not UTF-8 text
          """)
  void namesTheLineAndTheCause(String lines, String message) {
    assertThatThrownBy(() -> read(lines.replace("/", "\r\n"))).hasMessageStartingWith(message);
  }

  @Test
  void refusesAnOverlongLine() throws Exception {
    String longest = "k".repeat(TraceLines.MAX_LINE_CHARS);
    assertThat(read(longest).keys()).isOne();
    assertThatThrownBy(() -> read(longest + "k")).hasMessageStartingWith("line 1: it is longer");
  }

  @Test
  void damagedFilesAreReadOrRefused() {
    Random random = new Random(1);
    byte[] sample =
        (CSV + "2024-05-01T12:00:00Z,\"r\"," + Cid.ofRaw(new byte[0]) + ",3").getBytes(UTF_8);
    for (int run = 0; run < 3000; run++) {
      byte[] damaged = sample.clone();
      for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
        damaged[random.nextInt(sample.length)] =
            random.nextBoolean() ? sample[random.nextInt(sample.length)] : (byte) random.nextInt();
      }
      assertThatCode(() -> TraceReaderFuzzer.fuzzerTestOneInput(damaged))
          .doesNotThrowAnyException();
    }
  }

  private static Trace read(String text) throws Exception {
    return TraceReader.read(new ByteArrayInputStream(text.getBytes(UTF_8)), false);
  }
}
