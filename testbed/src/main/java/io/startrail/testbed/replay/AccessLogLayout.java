package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import io.startrail.testbed.replay.Layout.Row;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The common and combined formats of nginx and Apache, with or without a virtual host first, and
 * the gateway's own log, which has the host last.
 */
final class AccessLogLayout implements Layout {
  private static final Pattern LINE =
      Pattern.compile(
          "(?:(?<host>[^\\s,]++) )??(?<client>[^\\s,]++)(?:, [^\\s,]++){0,9} \\S++ \\S++"
              + " \\[(?<time>[^]]++)] \"(?<request>.*?)\" (?<status>\\d{3}) (?<size>\\d++|-)"
              + "(?<rest>\\s.*)?");
  private static final Pattern GATEWAYS_REST =
      Pattern.compile(
          "(?: \"[^\"]*+\"){2} host=\"(?<host>[^\"]*+)\""
              + "(?: forwarded_host=\"(?<forwarded>[^\",]*+)[^\"]*+\")?");

  static boolean fits(String line) {
    return line.contains("] \"") && LINE.matcher(TraceValues.trim(line)).matches();
  }

  @Override
  public @Nullable Row parse(String line) throws BadTraceException {
    Matcher parts = LINE.matcher(TraceValues.trim(line));
    if (!parts.matches()) {
      throw new BadTraceException(
          quote(line) + " is not a line of an access log in the common or combined format");
    }
    String target = HttpRequests.target(parts.group("request"));
    if (target == null || !HttpRequests.wasServed(parts.group("status"))) {
      return null;
    }
    Matcher ours = GATEWAYS_REST.matcher(Objects.requireNonNullElse(parts.group("rest"), ""));
    String content =
        ours.matches()
            ? HttpRequests.atGateway(ours.group("host"), ours.group("forwarded"), target)
            : HttpRequests.withHost(parts.group("host"), target);
    if (content == null) {
      return null;
    }
    return new Row(
        TraceValues.nanos(parts.group("time")),
        parts.group("client"),
        content,
        TraceValues.size(parts.group("size")));
  }
}
