package io.startrail.agent.status;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.startrail.agent.http.Response;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.hooks.NodeListener.Hook;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The API's responses. */
final class Json {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final String VERSION =
      Objects.requireNonNullElse(Json.class.getPackage().getImplementationVersion(), "unpackaged");

  private interface Fields {
    void write(JsonGenerator out) throws IOException;
  }

  private interface ItemFields<T> {
    void write(T item) throws IOException;
  }

  private Json() {}

  static Response error(int status, String message) {
    return object(status, out -> out.writeStringField("error", message));
  }

  static Response status(Status status, Stats stats, Duration uptime) {
    return object(
        200,
        out -> {
          out.writeStringField("version", VERSION);
          out.writeStringField("host", status.node().hostName());
          out.writeStringField("peerId", status.peerId());
          out.writeStringField("repo", status.node().repo().toString());
          out.writeNumberField("uptimeSeconds", uptime.toSeconds());
          out.writeStringField("state", lower(status.state()));
          out.writeStringField("mode", lower(status.config().mode()));
          out.writeFieldName("problems");
          out.writeArray(status.problems().toArray(String[]::new), 0, status.problems().size());
          out.writeObjectFieldStart("hooks");
          for (Hook hook : Hook.values()) {
            out.writeBooleanField(lower(hook), status.node().hooks().contains(hook));
          }
          out.writeEndObject();
          out.writeObjectFieldStart("denylist");
          out.writeNumberField("rules", status.denylists().rules());
          out.writeNumberField("badLines", status.denylists().badLines());
          out.writeEndObject();
          writeGauges(out, stats);
          writeCounters(out, stats);
        });
  }

  static Response top(Snapshot snapshot) {
    return object(
        200,
        out -> {
          writeList(out, "blocks", snapshot.hottest(), block -> writeBlock(out, block));
          writeList(out, "decisions", snapshot.decisions(), made -> writeDecision(out, made));
        });
  }

  static Response purged(Multihash key, boolean wasHeld) {
    return object(
        200,
        out -> {
          writeCid(out, key);
          out.writeBooleanField("purged", wasHeld);
        });
  }

  static Response history(List<History.Sample> samples) {
    return object(200, out -> writeList(out, "samples", samples, one -> writeSample(out, one)));
  }

  static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static void writeGauges(JsonGenerator out, Stats stats) throws IOException {
    out.writeObjectFieldStart("gauges");
    for (Gauge gauge : Gauge.values()) {
      out.writeNumberField(lower(gauge), stats.get(gauge));
    }
    out.writeEndObject();
  }

  private static void writeCounters(JsonGenerator out, Stats stats) throws IOException {
    out.writeObjectFieldStart("counters");
    for (Family family : Family.values()) {
      boolean labelled = !family.label().isEmpty();
      if (labelled) {
        out.writeObjectFieldStart(lower(family));
      }
      for (Event event : Event.values()) {
        if (event.family() == family) {
          out.writeNumberField(labelled ? event.labelValue() : lower(family), stats.get(event));
        }
      }
      if (labelled) {
        out.writeEndObject();
      }
    }
    out.writeEndObject();
  }

  private static void writeBlock(JsonGenerator out, Snapshot.HotBlock block) throws IOException {
    writeCid(out, block.key());
    out.writeNumberField("size", block.size());
    out.writeNumberField("demand", block.demand());
    out.writeBooleanField("pinned", block.pinned());
    out.writeNumberField("timesServed", block.timesServed());
  }

  private static void writeDecision(JsonGenerator out, Decision decision) throws IOException {
    out.writeStringField("time", decision.time().truncatedTo(ChronoUnit.SECONDS).toString());
    out.writeStringField("action", lower(decision.action()));
    writeCid(out, decision.key());
    out.writeNumberField("size", decision.size());
    out.writeStringField("reason", decision.reason());
  }

  private static void writeSample(JsonGenerator out, History.Sample sample) throws IOException {
    out.writeNumberField("uptimeMillis", sample.time());
    out.writeNumberField("requests", sample.requests());
    out.writeNumberField("hits", sample.hits());
    out.writeNumberField("misses", sample.misses());
    out.writeNumberField("servedBytes", sample.servedBytes());
    out.writeNumberField("fetchedBytes", sample.fetchedBytes());
  }

  // The cache knows a block by its multihash alone, and a raw CID adds no claim to that.
  private static void writeCid(JsonGenerator out, Multihash key) throws IOException {
    out.writeStringField("cid", Cid.v1(Cid.RAW, key).toString());
  }

  private static <T> void writeList(
      JsonGenerator out, String name, List<T> items, ItemFields<T> fields) throws IOException {
    out.writeArrayFieldStart(name);
    for (T item : items) {
      out.writeStartObject();
      fields.write(item);
      out.writeEndObject();
    }
    out.writeEndArray();
  }

  private static Response object(int status, Fields fields) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      out.writeStartObject();
      fields.write(out);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Response.of(status, "application/json; charset=utf-8", text + "\n");
  }
}
