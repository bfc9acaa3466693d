package io.startrail.testbed.report;

import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Parameter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The results as one page that loads nothing and runs no script. */
final class HtmlReport {
  private static final List<Measure> HEADLINES =
      List.of(Measure.P50_MILLIS, Measure.P95_MILLIS, Measure.ORIGIN_BYTES, Measure.TOTAL_BYTES);

  private final Results results;
  private final Markup page = new Markup();

  private HtmlReport(Results results) {
    this.results = results;
  }

  static String render(Results results) {
    return new HtmlReport(results).render();
  }

  static List<Chart> allCharts(Results results) {
    return Stream.concat(
            overview(results).stream(),
            results.variants().stream().flatMap(variant -> details(variant).stream()))
        .toList();
  }

  private static List<Chart> overview(Results results) {
    return Stream.concat(HEADLINES.stream(), Stream.of(Measure.REGIONAL_SHARE))
        .filter(results.headline().measures()::contains)
        .map(measure -> BarChart.of(results, measure))
        .toList();
  }

  private static List<Chart> details(Comparison variant) {
    return List.of(LineChart.latency(variant), LineChart.originLoad(variant));
  }

  private String render() {
    String scenario = results.scenario().label();
    page.add("<!doctype html><html lang=\"en\"><head><meta charset=\"utf-8\">")
        .add("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")
        .add("<title>Startrail bench: %s</title>", scenario)
        .addStyle("page.css")
        .addStyle("chart.css")
        .add("</head><body><main><p class=\"brand\">Startrail bench</p><h1>%s</h1>", scenario)
        .add("<p class=\"lead\">%s</p>", results.scenario().summary());
    results.warnings().forEach(warning -> page.add("<p class=\"warning\">%s</p>", warning));
    results.headline().arms().stream()
        .filter(runs -> runs.arm().equals("startrail"))
        .forEach(this::addTiles);
    addCharts(overview(results));
    for (Comparison variant : results.variants()) {
      page.add("<h2>%s</h2>", variant.variant());
      addCharts(details(variant));
      addTable(variant);
    }
    addSetup();
    return page.add("</main></body></html>").toString();
  }

  private void addTiles(Runs runs) {
    Comparison variant = results.headline();
    page.add("<div class=\"tiles\">");
    for (Measure measure : HEADLINES) {
      page.add(
          "<div><span>%s, %s</span><b>%s</b><span>%s</span></div>",
          measure.label(),
          variant.variant(),
          measure.unit().format(runs.spread(measure).median()),
          variant
              .ratio(runs, measure)
              .map(ratio -> "with Startrail: " + Unit.TIMES.format(ratio) + " of plain")
              .orElse("with Startrail"));
    }
    page.add("</div>");
  }

  private void addCharts(List<Chart> charts) {
    page.add("<div class=\"charts\">");
    charts.forEach(chart -> page.add(chart.inline()));
    page.add("</div>");
  }

  private void addTable(Comparison variant) {
    page.add("<div class=\"panel\"><table><thead><tr><td>%s</td>", results.seedNote());
    variant.arms().forEach(runs -> page.add("<th scope=\"col\">%s</th>", runs.arm()));
    page.add("</tr></thead><tbody>");
    for (Measure measure : variant.measures()) {
      page.add("<tr><th scope=\"row\">%s</th>", measure.label());
      for (Runs runs : variant.arms()) {
        page.add("<td>%s", measure.unit().format(runs.spread(measure).median()));
        variant.ratio(runs, measure).ifPresent(this::addRatio);
        page.add("<small>%s</small></td>", Comparison.range(runs, measure));
      }
      page.add("</tr>");
    }
    page.add("</tbody></table></div>");
  }

  private void addRatio(double ratio) {
    String verdict = ratio < 0.95 ? "better" : ratio > 1.05 ? "worse" : "same";
    page.add("<span class=\"ratio %s\">%s</span>", verdict, Unit.TIMES.format(ratio));
  }

  private void addSetup() {
    page.add("<h2>Set-up</h2><div class=\"panel\"><dl>");
    addFact("command", results.command());
    addFact("machine", results.machine());
    addFact(
        "time scale",
        results.timeScales().entrySet().stream()
            .map(arm -> arm.getKey() + " " + Unit.TIMES.format(arm.getValue()))
            .collect(Collectors.joining(", ", "", "; figures are in scenario time")));
    addFact(
        "seeds", results.seeds().stream().map(String::valueOf).collect(Collectors.joining(", ")));
    results.setup().values().forEach((each, value) -> addFact(each.flag(), format(each, value)));
    results.arms().forEach(arm -> addFact(arm.name() + " arm", describe(arm)));
    page.add("</dl></div>");
  }

  private void addFact(String name, String value) {
    page.add("<dt>%s</dt><dd>%s</dd>", name, value);
  }

  private static String format(Parameter parameter, long value) {
    return switch (parameter.kind()) {
      case COUNT -> Long.toString(value);
      case SIZE -> Unit.BYTES.format((double) value);
      case RATE -> Unit.BYTES.format((double) value) + "/s";
      case TIME -> Unit.MILLIS.format((double) value);
    };
  }

  private static String describe(Arm arm) {
    if (arm.settings().isEmpty()) {
      return arm.equals(Arm.PLAIN) ? "no caches" : "the defaults";
    }
    return arm.settings().entrySet().stream()
        .map(setting -> setting.getKey() + "=" + setting.getValue())
        .collect(Collectors.joining(", "));
  }
}
