package io.startrail.testbed.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Scenario;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final String HOSTILE = "<script>\"&%s\u001b</script>";

  private static final Comparison UNIFORM =
      new Comparison("uniform", List.of(runs("plain", 0, 0), runs(HOSTILE, 0, 0)));
  private static final Comparison PARETO =
      new Comparison(
          "pareto", List.of(runs("plain", 0, 2_000), runs("startrail", 0, 900, 400, 500)));

  @Test
  void theJsonLeadsWithTheHeadlineVariantsMedians() throws Exception {
    JsonNode json = new ObjectMapper().readTree(JsonReport.render(results(UNIFORM, PARETO)));

    assertThat(json.at("/arms/plain/originBytes").toString()).isEqualTo("2000");
    assertThat(json.at("/arms/startrail/p95Millis").toString()).isEqualTo("500");
    assertThat(json.at("/arms/startrail/spread/p95Millis").toString()).isEqualTo("[400,900]");
    assertThat(json.at("/arms/startrail/againstPlain/p95Millis").asDouble()).isEqualTo(0.25);
    assertThat(json.at("/variants/pareto/arms/startrail/runs")).hasSize(3);
    assertThat(json.at("/warnings")).isEmpty();
  }

  @Test
  void theTableGivesRatiosAndRanges() {
    assertThat(TextReport.render(results(PARETO)))
        .containsPattern("p95 latency +2 s +500 ms \\(0.25x\\)\n +400 ms to 900 ms\n");
  }

  @Test
  void anArmWithABaselineOfItsOwnIsComparedWithThatByName() throws Exception {
    List<Runs> arms =
        List.of(runs("plain", 0, 8_000), runs("mirror", 0, 2_000), runs("site", 0.3, 1_000));
    Comparison crowd = new Comparison("file", arms, Map.of("site", "mirror"));
    KuboReport report = new KuboReport("Kubo", "", "", Map.of(), List.of(1L), List.of(crowd));

    assertThat(report.text())
        .containsPattern("p95 latency +8 s +2 s \\(0.25x\\) +1 s \\(0.5x mirror\\)");
    JsonNode site = new ObjectMapper().readTree(report.json()).at("/variants/file/arms/site");
    assertThat(site.at("/againstBaseline/p95Millis").asDouble()).isEqualTo(0.5);
    assertThat(site.at("/againstPlain/p95Millis").asDouble()).isEqualTo(0.125);
    assertThat(report.charts().get(0).standAlone()).contains("0.5× mirror", "the CPU limited");
  }

  @Test
  void aRunThatFellBehindIsNamedEverywhere() {
    Results results =
        results(new Comparison("files", List.of(runs("plain", 0.05, 1), runs("thesis", 0.3, 1))));

    assertThat(results.warnings()).singleElement().asString().contains("in files/thesis:");
    assertThat(HtmlReport.render(results)).contains("The CPU, not the links");
    assertThat(JsonReport.render(results)).contains("The CPU, not the links");
  }

  @Test
  void textStaysTextAndEachChartStandsAlone(@TempDir Path directory) throws Exception {
    String page = Files.readString(new ReportFiles(directory).write(results(UNIFORM, PARETO)));

    assertThat(page)
        .contains("&lt;script&gt;&quot;&amp;%s &lt;/script&gt;")
        .doesNotContain("<script", "\u001b", "NaN", "Infinity", "src=", "href=");
    for (String chart : List.of("p95Millis.svg", "latency-uniform.svg", "origin-uniform.svg")) {
      var svg =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(directory.resolve(chart).toFile());
      assertThat(svg.getDocumentElement().getTextContent())
          .contains("<script>", "prefers-color-scheme");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "BYTES, 0, 0 B",
    "BYTES, 999600, 1 MB",
    "BYTES, 262144, 262 kB",
    "MILLIS, 999.7, 1 s",
    "MILLIS, 123456, 123 s",
    "COUNT, 1861, 1861",
    "SHARE, 0.80049, 80%",
    "TIMES, 0.254, 0.25×"
  })
  void numbersAreRoundedForReading(Unit unit, double value, String text) {
    assertThat(unit.format(value)).isEqualTo(text);
  }

  private static Results results(Comparison... variants) {
    return new Results(
        Scenario.STEADY,
        HOSTILE,
        "a machine",
        Scenario.STEADY.defaults(),
        Map.of("plain", 5.0),
        List.of(1L, 2L, 3L),
        Arm.standard(Map.of("AllowedHosts", HOSTILE)),
        List.of(variants));
  }

  private static Runs runs(String arm, double addedDelay, double... values) {
    return new Runs(arm, DoubleStream.of(values).mapToObj(v -> outcome(v, addedDelay)).toList());
  }

  private static Outcome outcome(double value, double addedDelay) {
    Map<Measure, Double> measures = new EnumMap<>(Measure.class);
    List.of(Measure.values()).forEach(measure -> measures.put(measure, value));
    measures.putAll(Map.of(Measure.CPU_SHARE, 0.1, Measure.ADDED_DELAY, addedDelay));
    List<Outcome.Sample> timeline = List.of(new Outcome.Sample(0, 0, 0));
    return new Outcome(1, measures, Collections.nCopies(101, value), timeline, Map.of());
  }
}
