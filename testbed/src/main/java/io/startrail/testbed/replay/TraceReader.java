package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.TextFiles;
import io.startrail.testbed.replay.Trace.Request;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one key a line, or CSV. The first line with content decides which. */
final class TraceReader {
  static final int MAX_LINE_CHARS = 4096;

  private static final int MAX_REQUESTS = 10_000_000;
  private static final long NANOS_BETWEEN_KEYS = 100_000_000;
  private static final int SHORTEST_CID_CHARS = 32;
  private static final Pattern IPFS_PREFIX = Pattern.compile("^(/ipfs/|ipfs://)");
  private static final Pattern SEPARATOR = Pattern.compile("[,;|\\h]");
  // A comment needs its space: a row that starts with #N/A must not vanish.
  private static final Pattern BLANK_OR_COMMENT = Pattern.compile("[,;|\"\\h]*|#+(\\h.*)?");
  private static final Pattern KEY_HEADER = Pattern.compile("(?i)key|cid");

  private final Reader text;
  private final boolean wholeLines;
  private final List<Request> requests = new ArrayList<>();
  private final Map<String, Integer> keys = new HashMap<>();
  private final Map<String, Integer> peers = new HashMap<>();
  private @Nullable CsvLayout csv;
  private int lineNumber;
  private boolean afterReturn;

  private TraceReader(Reader text, boolean wholeLines) {
    this.text = text;
    this.wholeLines = wholeLines;
  }

  /** With {@code wholeLines}, a line is a key even if it holds separators. */
  static Trace read(InputStream in, boolean wholeLines) throws IOException, BadTraceException {
    return new TraceReader(new BufferedReader(TextFiles.decode(in)), wholeLines).readAll();
  }

  private Trace readAll() throws IOException, BadTraceException {
    try {
      for (String line = nextLine(); line != null; line = nextLine()) {
        String content = Fields.trim(line);
        if (!isSkipped(content)) {
          accept(line, content);
        }
      }
    } catch (BadTraceException e) {
      throw new BadTraceException("line " + lineNumber + ": " + e.getMessage());
    }
    if (requests.isEmpty()) {
      throw new BadTraceException("it holds no requests");
    }
    requests.sort(Comparator.comparingLong(Request::nanos));
    long start = requests.get(0).nanos();
    requests.replaceAll(r -> new Request(r.nanos() - start, r.peer(), r.key(), r.size()));
    return new Trace(requests, keys.size(), csv != null);
  }

  private boolean isSkipped(String content) {
    boolean atStart = csv == null && requests.isEmpty();
    return BLANK_OR_COMMENT.matcher(content).matches()
        || (atStart && (content.startsWith("#") || content.startsWith("sep=")));
  }

  private void accept(String line, String content) throws BadTraceException {
    if (requests.size() == MAX_REQUESTS) {
      throw new BadTraceException("a trace holds at most " + MAX_REQUESTS + " requests");
    }
    if (csv == null && requests.isEmpty() && !wholeLines) {
      csv = CsvLayout.detect(line);
      if (csv != null ? csv.hasHeader() : KEY_HEADER.matcher(content).matches()) {
        return;
      }
    }
    if (csv != null) {
      CsvLayout.Row row = csv.parse(line);
      requests.add(new Request(row.nanos(), number(peers, row.peer()), key(row.cid()), row.size()));
    } else if (wholeLines || !SEPARATOR.matcher(content).find()) {
      int index = requests.size();
      requests.add(new Request(index * NANOS_BETWEEN_KEYS, index, key(content), 1));
    } else {
      throw new BadTraceException(
          quote(content)
              + " is not a single key. A CSV trace starts with its header or a row of"
              + " time,peer,cid,size. For keys that hold spaces or commas, add --keys");
    }
  }

  /** Every spelling of a CID is one key. Other text stands for itself, as in a masked trace. */
  private int key(String name) {
    if (name.length() < SHORTEST_CID_CHARS) {
      return number(keys, name);
    }
    try {
      Cid cid = Cid.parse(IPFS_PREFIX.matcher(name).replaceFirst(""));
      // No line holds a line break, so no other key can be spelt like this.
      return number(keys, "\n" + HexFormat.of().formatHex(cid.multihash().toBytes()));
    } catch (MalformedException notACid) {
      return number(keys, name);
    }
  }

  private static int number(Map<String, Integer> numbers, String name) {
    return numbers.computeIfAbsent(name, unseen -> numbers.size());
  }

  /** Unlike readLine, it stops at the limit. */
  private @Nullable String nextLine() throws IOException, BadTraceException {
    lineNumber++;
    StringBuilder line = new StringBuilder();
    int c = text.read();
    if (afterReturn && c == '\n') {
      c = text.read();
    }
    for (; c != -1 && c != '\n' && c != '\r'; c = text.read()) {
      if (line.length() == MAX_LINE_CHARS) {
        throw new BadTraceException("it is longer than " + MAX_LINE_CHARS + " characters");
      }
      if (c == '\uFFFD' || (Character.isISOControl(c) && c != '\t')) {
        throw new BadTraceException("it is not UTF-8 text, or holds a control character");
      }
      line.append((char) c);
    }
    afterReturn = c == '\r';
    return c == -1 && line.isEmpty() ? null : line.toString();
  }
}
