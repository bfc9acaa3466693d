package io.startrail.testbed.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.testbed.plan.Arm;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

/** The results for programs. docs/testbed.md describes the shape. */
public final class JsonReport {
  private static final ObjectMapper JSON = new ObjectMapper();

  private JsonReport() {}

  public static String render(Results results) {
    ObjectNode root = JSON.createObjectNode();
    root.put("scenario", results.scenario().label());
    root.put("command", results.command());
    root.put("machine", results.machine());
    root.set("timeScales", JSON.valueToTree(results.timeScales()));
    results.seeds().forEach(root.putArray("seeds")::add);
    ObjectNode setup = root.putObject("setup");
    results.setup().values().forEach((parameter, value) -> setup.put(parameter.key(), value));
    ObjectNode settings = root.putObject("settings");
    results.arms().forEach(arm -> settings.set(arm.name(), JSON.valueToTree(arm.settings())));
    results.warnings().forEach(root.putArray("warnings")::add);
    root.put("headline", results.headline().variant());
    ObjectNode headline = root.putObject("arms");
    for (Runs runs : results.headline().arms()) {
      headline.set(runs.arm(), summary(results.headline(), runs));
    }
    putVariants(root, results.variants());
    return root.toPrettyString() + "\n";
  }

  static void putVariants(ObjectNode root, List<Comparison> comparisons) {
    ObjectNode variants = root.putObject("variants");
    for (Comparison variant : comparisons) {
      ObjectNode arms = variants.putObject(variant.variant()).putObject("arms");
      for (Runs runs : variant.arms()) {
        ObjectNode arm = summary(variant, runs);
        arms.set(runs.arm(), arm);
        ArrayNode seeds = arm.putArray("runs");
        runs.outcomes().forEach(outcome -> seeds.add(run(runs, outcome)));
      }
    }
  }

  private static ObjectNode summary(Comparison variant, Runs runs) {
    ObjectNode arm = JSON.createObjectNode();
    runs.measures().forEach(each -> arm.put(each.key(), rounded(runs.spread(each).median())));
    arm.put("cpuLimited", runs.cpuLimited());
    putRatios(arm.putObject("againstPlain"), variant, runs, Arm.PLAIN.name());
    if (!variant.baseline(runs).equals(Arm.PLAIN.name())) {
      arm.put("baseline", variant.baseline(runs));
      putRatios(arm.putObject("againstBaseline"), variant, runs, variant.baseline(runs));
    }
    ObjectNode spreads = arm.putObject("spread");
    for (Measure measure : runs.measures()) {
      Runs.Spread spread = runs.spread(measure);
      spreads.putArray(measure.key()).add(rounded(spread.min())).add(rounded(spread.max()));
    }
    return arm;
  }

  private static void putRatios(ObjectNode ratios, Comparison variant, Runs runs, String baseline) {
    for (Measure measure : runs.measures()) {
      variant.ratio(runs, measure, baseline).ifPresent(r -> ratios.put(measure.key(), rounded(r)));
    }
  }

  private static ObjectNode run(Runs runs, Outcome outcome) {
    ObjectNode run = JSON.createObjectNode().put("seed", outcome.seed());
    runs.measures().forEach(measure -> run.put(measure.key(), rounded(outcome.get(measure))));
    run.put("cpuLimited", outcome.cpuLimited());
    run.set("counters", JSON.valueToTree(outcome.counters()));
    ArrayNode percentiles = run.putArray("percentileMillis");
    outcome.percentileMillis().forEach(millis -> percentiles.add(Math.round(millis)));
    ArrayNode timeline = run.putArray("timeline");
    for (Outcome.Sample sample : outcome.timeline()) {
      timeline.addArray().add(sample.millis()).add(sample.originBytes()).add(sample.totalBytes());
    }
    return run;
  }

  /** Whole numbers get no fraction and no exponent. */
  private static BigDecimal rounded(double value) {
    int places = value == Math.rint(value) || value >= 100 ? 0 : 3;
    return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_UP);
  }
}
