package io.startrail.testbed.replay;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** One policy beside the baselines, as a table or as JSON. */
record ReplayReport(
    Trace trace, Capacity capacity, String policy, Score score, Map<String, Score> baselines) {

  static ReplayReport run(Trace trace, Capacity capacity, Settings settings) {
    Map<String, Score> baselines = new LinkedHashMap<>();
    baselines.put("lru", Baselines.lru(trace, capacity));
    baselines.put("caffeine", Baselines.caffeine(trace, capacity));
    baselines.put("clairvoyant", Baselines.clairvoyant(trace, capacity));
    String policy = settings.get(Options.POLICY).name().toLowerCase(Locale.ROOT);
    return new ReplayReport(
        trace, capacity, policy, SpaceReplay.run(trace, capacity, settings), baselines);
  }

  String json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("policy", policy)
        .put("capacity", capacity.amount())
        .put("capacityUnit", capacity.unit());
    root.put("requests", score.requests())
        .put("keys", trace.keys())
        .put("skippedLines", trace.skipped());
    fill(root, score);
    ObjectNode others = root.putObject("baselines");
    baselines.forEach((name, baseline) -> fill(others.putObject(name), baseline));
    return root.toPrettyString() + System.lineSeparator();
  }

  String table() {
    StringBuilder out = new StringBuilder();
    out.append(
        format(
            "%,d requests for %,d keys, with room for %s%n",
            score.requests(), trace.keys(), capacity));
    if (trace.skipped() > 0) {
      out.append(
          format("%,d lines left out: errors, redirects and other methods%n", trace.skipped()));
    }
    out.append(System.lineSeparator());
    out.append(
        line("cache", "hits", "hit ratio", "fetches", "per request", "bytes hit", "bytes fetched"));
    out.append(row(policy, score));
    baselines.forEach((name, baseline) -> out.append(row(name, baseline)));
    return out.toString();
  }

  private void fill(ObjectNode node, Score of) {
    node.put("hits", of.hits()).put("fetches", of.fetches());
    node.put("hitRatio", of.hitRatio()).put("fetchesPerRequest", of.fetchRatio());
    if (trace.hasSizes()) {
      node.put("hitBytes", of.hitBytes()).put("fetchedBytes", of.fetchedBytes());
    }
  }

  private String row(String name, Score of) {
    return line(
        name,
        format("%,d", of.hits()),
        format("%.3f", of.hitRatio()),
        format("%,d", of.fetches()),
        format("%.3f", of.fetchRatio()),
        format("%,d", of.hitBytes()),
        format("%,d", of.fetchedBytes()));
  }

  private String line(String... cells) {
    String columns = "%-11s %11s %10s %11s %12s" + (trace.hasSizes() ? " %18s %18s%n" : "%n");
    return format(columns, (Object[]) cells);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation's library is not a dependency.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
