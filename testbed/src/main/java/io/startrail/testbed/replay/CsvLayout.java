package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.startrail.testbed.replay.Layout.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A CSV trace's separator, and where its time, peer, CID and size stand among its columns. */
record CsvLayout(CsvSchema schema, boolean hasHeader, int width, List<Integer> positions)
    implements Layout {
  private static final CsvFactory CSV = new CsvFactory().enable(CsvParser.Feature.TRIM_SPACES);

  /** Each column's name, then the other names that a header may use. */
  private static final List<List<String>> COLUMNS =
      List.of(
          List.of("time", "timestamp"),
          List.of("peer", "peerid"),
          List.of("cid", "key"),
          List.of("size", "bytes"));

  /** Finds the separator and the columns. Null if no separator gives a field for each column. */
  static @Nullable CsvLayout detect(String line) throws BadTraceException {
    for (char separator : "\t;|,".toCharArray()) {
      if (line.chars().filter(c -> c == separator).count() >= COLUMNS.size() - 1) {
        CsvSchema schema = CsvSchema.emptySchema().withColumnSeparator(separator);
        return of(schema, split(schema, line));
      }
    }
    return null;
  }

  @Override
  public Row parse(String line) throws BadTraceException {
    List<String> fields = split(schema, line);
    if (fields.size() > width) {
      throw new BadTraceException("it has " + fields.size() + " fields, not " + width);
    }
    List<String> values = new ArrayList<>();
    for (int position : positions) {
      if (position >= fields.size() || fields.get(position).isEmpty()) {
        String name = COLUMNS.get(values.size()).get(0);
        throw new BadTraceException("the " + name + " is missing from " + quote(line));
      }
      values.add(fields.get(position));
    }
    return new Row(
        TraceValues.nanos(values.get(0)),
        values.get(1),
        values.get(2),
        TraceValues.size(values.get(3)));
  }

  private static CsvLayout of(CsvSchema schema, List<String> fields) throws BadTraceException {
    // A row has digits in its time, and digits or a dash as its size. A header may have them in an
    // extra column.
    List<String> names = fields.stream().map(TraceValues::plainName).toList();
    if (fields.stream().filter(field -> field.matches(".*\\d.*|-")).count() >= 2
        && COLUMNS.get(0).stream().noneMatch(names::contains)) {
      return new CsvLayout(schema, false, COLUMNS.size(), List.of(0, 1, 2, 3));
    }
    List<Integer> positions = new ArrayList<>();
    for (List<String> column : COLUMNS) {
      int[] found =
          IntStream.range(0, names.size()).filter(i -> column.contains(names.get(i))).toArray();
      if (found.length != 1) {
        throw new BadTraceException(
            "the header needs one column named %s, and has %d"
                .formatted(String.join(" or ", column), found.length));
      }
      positions.add(found[0]);
    }
    return new CsvLayout(schema, true, fields.size(), positions);
  }

  /** Without the empty fields that spreadsheets leave at the end. */
  private static List<String> split(CsvSchema schema, String line) throws BadTraceException {
    List<String> fields = new ArrayList<>();
    try (CsvParser parser = CSV.createParser(line)) {
      parser.setSchema(schema);
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token.isScalarValue()) {
          fields.add(TraceValues.trim(parser.getText()));
        }
      }
    } catch (IOException e) {
      throw new BadTraceException("its quotes do not enclose a whole field: " + quote(line));
    }
    while (!fields.isEmpty() && fields.get(fields.size() - 1).isEmpty()) {
      fields.remove(fields.size() - 1);
    }
    return fields;
  }
}
