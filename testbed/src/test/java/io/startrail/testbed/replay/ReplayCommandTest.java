package io.startrail.testbed.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ReplayCommandTest {
  private static final String KEYS = "a\nb\na\nc\na\nb\n";

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void jsonHasTheChosenPolicyAtTheTop() throws IOException {
    JsonNode json = json(KEYS, "--capacity 2");
    assertThat(json.get("policy").asText()).isEqualTo("window");
    assertThat(json.get("requests").asInt()).isEqualTo(6);
    assertThat(json.get("hits").asInt()).isOne();
    assertThat(json.get("fetches").asInt()).isEqualTo(2);
    assertThat(json.at("/baselines/lru/hits").asInt()).isEqualTo(2);
    assertThat(json.at("/baselines/clairvoyant/hits").asInt()).isEqualTo(3);
    assertThat(json.at("/baselines/clairvoyant/fetches").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "--capacity 5, 0",
    "--capacity 5 --set popularity.count=requests, 70",
    "--capacity 5 --policy Adaptive, 140"
  })
  void csvGivesPeersAndSizes(String flags, int hitBytes) throws IOException {
    assertThat(json("0,p,a,70\n1,p,a,70\n2,p,a,70\n", flags).get("hitBytes").asInt())
        .isEqualTo(hitBytes);
  }

  @Test
  void aCapacityWithAUnitIsInBytes() throws IOException {
    String trace =
        "0,p,a,600000\n1,q,b,600000\n2,r,a,600000\n3,s,huge,9000000\n4,t,a,600000\n5,u,b,-";
    JsonNode json = json(trace, "--capacity 1MB --set Popularity.Threshold=1");
    assertThat(json.get("capacityUnit").asText()).isEqualTo("bytes");
    assertThat(json.get("hits").asInt()).as("a is pinned, so b finds no room").isEqualTo(2);
    assertThat(json.at("/baselines/lru/hits").asInt()).isOne();
    assertThat(json.at("/baselines/clairvoyant/hits").asInt()).isEqualTo(2);
    assertThat(run(KEYS, "--capacity 1MB")).isOne();
    assertThat(err.toString()).contains("it has no sizes");
  }

  @Test
  void threeMillionKeysFitASmallHeapAndATinyOneIsNamed() throws Exception {
    Path trace = folder.resolve("trace");
    try (Writer keys = Files.newBufferedWriter(trace)) {
      for (int i = 0; i < 3_000_000; i++) {
        keys.write("k" + i + "\n");
      }
    }
    assertThat(inHeap("128m", trace)).contains("3,000,000 requests for 3,000,000 keys");
    assertThat(inHeap("16m", trace)).hasLineCount(1).contains("does not fit", "-Xmx");
  }

  @Test
  void printsATable() throws IOException {
    assertThat(run(KEYS, "--capacity 2")).isZero();
    assertThat(out.toString().replaceAll(" +", " "))
        .contains("6 requests for 3 keys", "window 1 0.167 2 0.333", "lru 2 0.333 4 0.667");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--capacity 0 | --capacity is \"0\"; allowed: a whole number from 1",
        "--capacity 2 --policy lfu | --policy is \"lfu\"; allowed: window, share, adaptive",
        "--capacity 2 --set Mode=off | --set does not take \"Mode\""
      })
  void aBadFlagSaysWhatIsAllowed(String flags, String message) throws IOException {
    assertThat(run(KEYS, flags)).isEqualTo(2);
    assertThat(err.toString()).startsWith(message);
  }

  @Test
  void aBadTraceIsOneLine() throws IOException {
    assertThat(run("1,p,a,5\nsoon,p,a,5\n", "--capacity 2")).isOne();
    assertThat(err.toString()).hasLineCount(1).contains("trace: line 2: the time \"soon\"");
    assertThat(out.toString()).isEmpty();
  }

  private static String inHeap(String size, Path trace) throws IOException {
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + size,
                "-cp",
                System.getProperty("java.class.path"),
                Alone.class.getName(),
                "--capacity=1000",
                trace.toString())
            .redirectErrorStream(true)
            .start();
    return new String(java.getInputStream().readAllBytes(), UTF_8);
  }

  static final class Alone {
    public static void main(String[] args) {
      new CommandLine(new ReplayCommand()).execute(args);
    }
  }

  private JsonNode json(String trace, String flags) throws IOException {
    assertThat(run(trace, flags + " --json")).isZero();
    return new ObjectMapper().readTree(out.toString());
  }

  private int run(String trace, String flags) throws IOException {
    Path file = Files.writeString(folder.resolve("trace"), trace);
    return new CommandLine(new ReplayCommand())
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute((flags.replace(' ', '\n') + "\n" + file).lines().toArray(String[]::new));
  }
}
