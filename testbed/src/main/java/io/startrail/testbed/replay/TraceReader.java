package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import io.startrail.testbed.replay.Layout.Row;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one key a line, CSV, an access log or JSON Lines. The first line with content decides. */
final class TraceReader {
  private static final int MAX_REQUESTS = 100_000_000;
  private static final Pattern SEPARATOR = Pattern.compile("[,;|\\h]");
  // A comment needs its space: a row that starts with #N/A must not vanish.
  private static final Pattern BLANK_OR_COMMENT = Pattern.compile("[,;|\"\\h]*|#+(\\h.*)?");
  private static final Pattern KEY_HEADER = Pattern.compile("(?i)key|cid");

  private final boolean wholeLines;
  private final RequestTable table = new RequestTable();
  private Numbering keys = new Numbering();
  private Numbering peers = new Numbering();
  private @Nullable Layout layout;
  private int skipped;

  private TraceReader(boolean wholeLines) {
    this.wholeLines = wholeLines;
  }

  /** With {@code wholeLines}, a line is a key even if it holds separators. */
  static Trace read(InputStream in, boolean wholeLines) throws IOException, BadTraceException {
    return new TraceReader(wholeLines).readAll(new TraceLines(in));
  }

  private Trace readAll(TraceLines lines) throws IOException, BadTraceException {
    try {
      for (String line = lines.next(); line != null; line = lines.next()) {
        String content = TraceValues.trim(line);
        if (!isBlankOrComment(content)) {
          accept(line, content);
        }
      }
    } catch (BadTraceException e) {
      throw new BadTraceException("line " + lines.number() + ": " + e.getMessage());
    }
    if (table.size() == 0) {
      throw new BadTraceException(
          "it holds no requests" + (skipped > 0 ? " that are a GET or HEAD and were served" : ""));
    }
    int distinctKeys = keys.count();
    // The numberings are dropped, to free their memory for sorting.
    keys = new Numbering();
    peers = new Numbering();
    return table.toTrace(distinctKeys, skipped);
  }

  private boolean isAtStart() {
    return layout == null && table.size() == 0;
  }

  private boolean isBlankOrComment(String content) {
    return BLANK_OR_COMMENT.matcher(content).matches()
        || (isAtStart() && (content.startsWith("#") || content.startsWith("sep=")));
  }

  private void accept(String line, String content) throws BadTraceException {
    if (table.size() == MAX_REQUESTS) {
      throw new BadTraceException("a trace holds at most " + MAX_REQUESTS + " requests");
    }
    if (isAtStart() && !wholeLines) {
      layout = layoutOf(line);
      if (layout instanceof CsvLayout csv
          ? csv.hasHeader()
          : KEY_HEADER.matcher(content).matches()) {
        return;
      }
    }
    if (layout != null) {
      add(layout.parse(line));
    } else if (wholeLines || !SEPARATOR.matcher(content).find()) {
      table.add(keys.number(ContentKeys.of(content)));
    } else {
      throw new BadTraceException(
          quote(content)
              + " is not a single key. A log starts with a line of an access log, a JSON object, a"
              + " CSV header or a row of time,peer,cid,size. For keys that hold spaces or commas,"
              + " add --keys");
    }
  }

  private void add(@Nullable Row row) {
    if (row == null) {
      skipped++;
    } else {
      int key = keys.number(ContentKeys.of(row.target()));
      table.add(row.nanos(), peers.number(row.peer()), key, row.size());
    }
  }

  private static @Nullable Layout layoutOf(String line) throws BadTraceException {
    if (JsonLayout.fits(line)) {
      return new JsonLayout();
    }
    return AccessLogLayout.fits(line) ? new AccessLogLayout() : CsvLayout.detect(line);
  }
}
