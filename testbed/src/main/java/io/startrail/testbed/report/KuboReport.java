package io.startrail.testbed.report;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The flash crowds of real Kubo readers: as tables, as JSON and as charts. */
public record KuboReport(
    String title,
    String command,
    String machine,
    Map<String, String> settings,
    List<Long> seeds,
    List<Comparison> crowds) {
  public String text() {
    return TextReport.render(title, Results.seedNote(seeds), crowds);
  }

  public String json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("scenario", "kubo").put("title", title);
    root.put("command", command).put("machine", machine);
    seeds.forEach(root.putArray("seeds")::add);
    settings.forEach(root.putObject("settings")::put);
    JsonReport.putVariants(root, crowds);
    return root.toPrettyString() + "\n";
  }

  List<Chart> charts() {
    return Stream.of(
            Measure.P95_MILLIS,
            Measure.ORIGIN_BYTES,
            Measure.FIRST_BYTE_P50_MILLIS,
            Measure.FOUND_P50_MILLIS,
            Measure.HOLDER_DHT_REQUESTS)
        .filter(crowds.get(0).measures()::contains)
        .map(measure -> BarChart.of(title, Results.seedNote(seeds), crowds, measure))
        .toList();
  }
}
